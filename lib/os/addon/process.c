// The calling process and its children: waiting, limits, name, environment and exit.
#include "addon.h"

#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

extern char **environ;

// wait(pid or -1): [pid, status] of a child that has ended, 0 if none has.
FUNCTION(wait_for_child) {
  ARGUMENTS(1);
  int status = 0;
  pid_t pid = waitpid((pid_t)to_integer(env, args[0], -1), &status, WNOHANG);
  return pid > 0 ? from_integers(env, (int64_t[]){pid, status}, 2) : from_result(env, pid);
}

// getLimit(resource): [soft, hard]. RLIM_INFINITY is -1 in both directions.
FUNCTION(get_limit) {
  ARGUMENTS(1);
  struct rlimit limit;
  if (getrlimit((int)to_integer(env, args[0], -1), &limit) < 0) return from_result(env, -1);
  return from_integers(env, (int64_t[]){(int64_t)limit.rlim_cur, (int64_t)limit.rlim_max}, 2);
}

// setLimit(resource, soft, hard)
FUNCTION(set_limit) {
  ARGUMENTS(3);
  struct rlimit limit = {(rlim_t)to_integer(env, args[1], 0), (rlim_t)to_integer(env, args[2], 0)};
  return from_result(env, setrlimit((int)to_integer(env, args[0], -1), &limit));
}

// setName(name): what `pgrep` and `top` show. Unlike process.title it leaves the command line alone.
FUNCTION(set_name) {
  ARGUMENTS(1);
#ifdef __linux__
  return from_result(env, prctl(PR_SET_NAME, to_c_string(env, args[0]), 0, 0, 0));
#else
  return from_integer(env, -ENOSYS);
#endif
}

// environment(): a Buffer of each NAME=value and its NUL, since process.env damages bytes that are not UTF-8.
FUNCTION(environment) {
  (void)info;
  size_t size = 0;
  for (char **entry = environ; entry && *entry; entry++) size += strlen(*entry) + 1;
  napi_value block = NULL;
  char *end = NULL;
  if (napi_create_buffer(env, size, (void **)&end, &block) != napi_ok) return NULL;
  for (char **entry = environ; entry && *entry; entry++) end = stpcpy(end, *entry) + 1;
  return block;
}

// exitNow(code): process.exit would wait for a worker thread that is stuck on a hung disk.
FUNCTION(exit_now) {
  ARGUMENTS(1);
  _exit((int)to_integer(env, args[0], 1));
}

void export_process(napi_env env, napi_value exports) {
  export_function(env, exports, "wait", wait_for_child);
  export_function(env, exports, "getLimit", get_limit);
  export_function(env, exports, "setLimit", set_limit);
  export_function(env, exports, "setName", set_name);
  export_function(env, exports, "environment", environment);
  export_function(env, exports, "exitNow", exit_now);
}
