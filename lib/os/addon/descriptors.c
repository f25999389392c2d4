// Pipes, and reading and writing that never block or throw.
#include "addon.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

// pipe(): [read end, write end], both closed on exec.
FUNCTION(make_pipe) {
  (void)info;
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) < 0) return from_result(env, -1);
  return from_integers(env, (int64_t[]){ends[0], ends[1]}, 2);
}

// setNonBlocking(fd)
FUNCTION(set_non_blocking) {
  ARGUMENTS(1);
  int fd = (int)to_integer(env, args[0], -1);
  int flags = fcntl(fd, F_GETFL);
  return from_result(env, flags < 0 ? flags : fcntl(fd, F_SETFL, flags | O_NONBLOCK));
}

// setBlocking(fd)
FUNCTION(set_blocking) {
  ARGUMENTS(1);
  int fd = (int)to_integer(env, args[0], -1);
  int flags = fcntl(fd, F_GETFL);
  return from_result(env, flags < 0 ? flags : fcntl(fd, F_SETFL, flags & ~O_NONBLOCK));
}

// setPipeSize(fd, bytes)
FUNCTION(set_pipe_size) {
  ARGUMENTS(2);
#ifdef __linux__
  return from_result(env, fcntl((int)to_integer(env, args[0], -1), F_SETPIPE_SZ, (int)to_integer(env, args[1], 0)));
#else
  return from_integer(env, -ENOSYS);
#endif
}

// dup2(from, to)
FUNCTION(duplicate_onto) {
  ARGUMENTS(2);
  return from_result(env, dup2((int)to_integer(env, args[0], -1), (int)to_integer(env, args[1], -1)));
}

// read(fd, buffer)
FUNCTION(read_some) {
  ARGUMENTS(2);
  bytes into = to_bytes(env, args[1]);
  ssize_t count;
  do count = read((int)to_integer(env, args[0], -1), into.data, into.length);
  while (count < 0 && errno == EINTR);
  return from_result(env, count);
}

// write(fd, buffer)
FUNCTION(write_some) {
  ARGUMENTS(2);
  bytes from = to_bytes(env, args[1]);
  ssize_t count;
  do count = write((int)to_integer(env, args[0], -1), from.data, from.length);
  while (count < 0 && errno == EINTR);
  return from_result(env, count);
}

// wouldWriteBlock(fd): 1 or 0. For descriptors that others share, whose flags must not change.
FUNCTION(would_write_block) {
  ARGUMENTS(1);
  struct pollfd request = {.fd = (int)to_integer(env, args[0], -1), .events = POLLOUT};
  return from_integer(env, poll(&request, 1, 0) <= 0);
}

void export_descriptors(napi_env env, napi_value exports) {
  export_function(env, exports, "pipe", make_pipe);
  export_function(env, exports, "setNonBlocking", set_non_blocking);
  export_function(env, exports, "setBlocking", set_blocking);
  export_function(env, exports, "setPipeSize", set_pipe_size);
  export_function(env, exports, "dup2", duplicate_onto);
  export_function(env, exports, "read", read_some);
  export_function(env, exports, "write", write_some);
  export_function(env, exports, "wouldWriteBlock", would_write_block);
}
