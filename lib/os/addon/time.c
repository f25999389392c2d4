// Local time as the C library has it.
#include "addon.h"

#include <time.h>

// readTimeZone(): takes in a change of /etc/localtime, which localtime_r need not notice.
FUNCTION(read_time_zone) {
  (void)info;
  tzset();
  return from_integer(env, 0);
}

// localTime(seconds since 1970): [year, month from 0, day, hour, minute, second]
FUNCTION(local_time) {
  ARGUMENTS(1);
  int64_t given = to_integer(env, args[0], 0);
  time_t seconds = (time_t)given;
  struct tm at;
  if (seconds != given || !localtime_r(&seconds, &at)) return from_integer(env, -EOVERFLOW);
  int64_t fields[] = {at.tm_year + INT64_C(1900), at.tm_mon, at.tm_mday, at.tm_hour, at.tm_min, at.tm_sec};
  return from_integers(env, fields, sizeof fields / sizeof *fields);
}

void export_time(napi_env env, napi_value exports) {
  export_function(env, exports, "readTimeZone", read_time_zone);
  export_function(env, exports, "localTime", local_time);
}
