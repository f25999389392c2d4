// What it takes to look after a process that is not our child: pidfds, FIFOs and a lock.
#include "addon.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

// The same on every architecture; older headers lack them.
enum { CALL_PIDFD_SEND_SIGNAL = 424, CALL_PIDFD_OPEN = 434, CALL_PIDFD_GETFD = 438 };

// The first version of the kernel's struct pidfd_info.
typedef struct {
  uint64_t mask, cgroup;
  uint32_t ids[11];
  int32_t exit_code;
} process_info;

enum { INFO_EXIT = 1 << 3 };

#define INTEGER(index) ((int)to_integer(env, args[index], -1))

// pidfdOpen(pid)
FUNCTION(open_pidfd) {
  ARGUMENTS(1);
  return from_result(env, syscall(CALL_PIDFD_OPEN, INTEGER(0), 0));
}

// pidfdSignal(pidfd, signal)
FUNCTION(signal_pidfd) {
  ARGUMENTS(2);
  return from_result(env, syscall(CALL_PIDFD_SEND_SIGNAL, INTEGER(0), INTEGER(1), NULL, 0));
}

// pidfdCopy(pidfd, fd): our own copy of one of that process's descriptors.
FUNCTION(copy_from_pidfd) {
  ARGUMENTS(2);
  return from_result(env, syscall(CALL_PIDFD_GETFD, INTEGER(0), INTEGER(1), 0));
}

// pidfdStatus(pidfd): as from waitpid, once the process has been reaped. Since Linux 6.15.
FUNCTION(status_of_pidfd) {
  ARGUMENTS(1);
  process_info found = {.mask = INFO_EXIT};
  if (syscall(SYS_ioctl, INTEGER(0), _IOWR(0xFF, 11, process_info), &found) < 0) return from_result(env, -1);
  return from_integer(env, found.mask & INFO_EXIT ? found.exit_code : -ENODATA);
}

// makeFifo(path): with mode 0600.
FUNCTION(make_fifo) {
  ARGUMENTS(1);
  const char *path = to_c_string(env, args[0]);
  return path ? from_result(env, mkfifo(path, 0600)) : from_integer(env, -EINVAL);
}

// tryLock(fd): takes an exclusive lock, which lasts until the last copy of the descriptor is closed.
FUNCTION(try_lock) {
  ARGUMENTS(1);
  return from_result(env, flock(INTEGER(0), LOCK_EX | LOCK_NB));
}

// tee(from, to, count): copies between pipes, and takes nothing out of the first.
FUNCTION(copy_between_pipes) {
  ARGUMENTS(3);
  return from_result(env, tee(INTEGER(0), INTEGER(1), (size_t)INTEGER(2), SPLICE_F_NONBLOCK));
}

// spliceToEnd(pipe, file, count). splice refuses a file with O_APPEND, so the flag is cleared for the call.
FUNCTION(splice_to_end) {
  ARGUMENTS(3);
  int file = INTEGER(1), flags = fcntl(file, F_GETFL);
  if (flags < 0 || fcntl(file, F_SETFL, flags & ~O_APPEND) < 0) return from_result(env, -1);
  ssize_t moved = -1;
  if (lseek(file, 0, SEEK_END) >= 0) {
    moved = splice(INTEGER(0), NULL, file, NULL, (size_t)INTEGER(2), SPLICE_F_NONBLOCK);
  }
  if (moved < 0) moved = -errno;
  fcntl(file, F_SETFL, flags);
  return from_integer(env, moved);
}

void export_adoption(napi_env env, napi_value exports) {
  export_function(env, exports, "pidfdOpen", open_pidfd);
  export_function(env, exports, "pidfdSignal", signal_pidfd);
  export_function(env, exports, "pidfdCopy", copy_from_pidfd);
  export_function(env, exports, "pidfdStatus", status_of_pidfd);
  export_function(env, exports, "makeFifo", make_fifo);
  export_function(env, exports, "tryLock", try_lock);
  export_function(env, exports, "tee", copy_between_pipes);
  export_function(env, exports, "spliceToEnd", splice_to_end);
}
