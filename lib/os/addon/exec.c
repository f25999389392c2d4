// Replacing this process's program, without losing a descriptor or a signal on the way.
#include "addon.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { MEMORY_FILE_CLOEXEC = 1 };

static const int HELD[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
enum { HELD_COUNT = sizeof HELD / sizeof *HELD };

static struct sigaction handlers_before[HELD_COUNT];
static bool forwarding, inherited_hold;

static void add_held(sigset_t *set) {
  for (int index = 0; index < HELD_COUNT; index++) sigaddset(set, HELD[index]);
}

static int mask_held(int how) {
  sigset_t set;
  sigemptyset(&set);
  add_held(&set);
  return sigprocmask(how, &set, NULL);
}

// Node clears the signal mask long before any script can set a handler. So an upgrade names this library in
// LD_PRELOAD, where the next two functions keep the mask that came through the exec until releaseSignals.
__attribute__((constructor)) static void note_inherited_hold(void) {
  sigset_t mask;
  inherited_hold = sigprocmask(SIG_BLOCK, NULL, &mask) == 0 && sigismember(&mask, SIGTERM) == 1;
}

// Replaces libc's function. It calls sigprocmask, which on Linux also sets only the calling thread's mask.
__attribute__((visibility("default"))) int pthread_sigmask(int how, const sigset_t *set, sigset_t *before) {
  sigset_t changed;
  if (set && inherited_hold) {
    changed = *set;
    if (how == SIG_SETMASK) add_held(&changed);
    for (int index = 0; how == SIG_UNBLOCK && index < HELD_COUNT; index++) sigdelset(&changed, HELD[index]);
    set = &changed;
  }
  return sigprocmask(how, set, before) < 0 ? errno : 0;
}

// A signal can be delivered to one of Node's other threads, whose masks we cannot change. This sends it on to the
// main thread, where it is blocked and stays pending across the exec.
static void forward_to_main_thread(int number) {
  int error = errno;
  syscall(SYS_tgkill, getpid(), getpid(), number);
  errno = error;
}

// holdSignals(): the signals that the daemon acts on stay pending. Main thread only.
FUNCTION(hold_signals) {
  (void)info;
  if (mask_held(SIG_BLOCK) < 0) return from_result(env, -1);
  const struct sigaction forward = {.sa_handler = forward_to_main_thread, .sa_flags = SA_RESTART};
  for (int index = 0; !forwarding && index < HELD_COUNT; index++) {
    sigaction(HELD[index], &forward, &handlers_before[index]);
  }
  forwarding = true;
  return from_integer(env, 0);
}

// releaseSignals(): unblocks the signals, whether holdSignals blocked them here or before an exec.
FUNCTION(release_signals) {
  (void)info;
  for (int index = 0; forwarding && index < HELD_COUNT; index++) sigaction(HELD[index], &handlers_before[index], NULL);
  forwarding = inherited_hold = false;
  return from_result(env, mask_held(SIG_UNBLOCK));
}

// closeOnExec(fd, 1 or 0)
FUNCTION(close_on_exec) {
  ARGUMENTS(2);
  int flags = to_integer(env, args[1], 1) ? FD_CLOEXEC : 0;
  return from_result(env, fcntl((int)to_integer(env, args[0], -1), F_SETFD, flags));
}

// memoryFile(): a descriptor of an empty file that needs no file system.
FUNCTION(memory_file) {
  (void)info;
  return from_result(env, syscall(SYS_memfd_create, "supervisord", MEMORY_FILE_CLOEXEC));
}

// exec(file, argv, environment): returns only if it fails.
FUNCTION(replace_program) {
  ARGUMENTS(3);
  const char *file = to_c_string(env, args[0]);
  char **argv = to_string_vector(env, args[1]), **envp = to_string_vector(env, args[2]);
  napi_value result = file && argv && envp ? from_result(env, execve(file, argv, envp)) : from_integer(env, -EINVAL);
  free(argv);
  free(envp);
  return result;
}

void export_exec(napi_env env, napi_value exports) {
  export_function(env, exports, "holdSignals", hold_signals);
  export_function(env, exports, "releaseSignals", release_signals);
  export_function(env, exports, "closeOnExec", close_on_exec);
  export_function(env, exports, "memoryFile", memory_file);
  export_function(env, exports, "exec", replace_program);
}
