// inotify with a mask of our choosing. Node's fs.watch would wake us for every write to any file in a directory.
#include "addon.h"

#include <sys/inotify.h>

// inotifyOpen(): a non-blocking descriptor.
FUNCTION(inotify_open) {
  (void)info;
  return from_result(env, inotify_init1(IN_CLOEXEC | IN_NONBLOCK));
}

// inotifyAdd(fd, path, mask): the number of the watch.
FUNCTION(inotify_add) {
  ARGUMENTS(3);
  const char *path = to_c_string(env, args[1]);
  if (!path) return from_integer(env, -EINVAL);
  int fd = (int)to_integer(env, args[0], -1);
  return from_result(env, inotify_add_watch(fd, path, (uint32_t)to_integer(env, args[2], 0)));
}

// inotifyRemove(fd, the number of a watch)
FUNCTION(inotify_remove) {
  ARGUMENTS(2);
  return from_result(env, inotify_rm_watch((int)to_integer(env, args[0], -1), (int)to_integer(env, args[1], -1)));
}

void export_inotify(napi_env env, napi_value exports) {
  export_function(env, exports, "inotifyOpen", inotify_open);
  export_function(env, exports, "inotifyAdd", inotify_add);
  export_function(env, exports, "inotifyRemove", inotify_remove);
}
