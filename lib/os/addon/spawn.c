// Starts a child without copying our memory or our descriptor table, so its cost does not grow with either.
#include "addon.h"

#ifndef __linux__
#error "Spawning uses clone; no other platform has been tested."
#endif

#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#ifndef SYS_close_range
#define SYS_close_range 436  // The same on every architecture; older headers lack it.
#endif

// On 32-bit ARM and x86 the plain calls take 16-bit ids, and would read the upper half of each group as group 0.
#ifdef SYS_setgroups32
enum { SET_GROUPS = SYS_setgroups32, SET_GID = SYS_setgid32, SET_UID = SYS_setuid32 };
#else
enum { SET_GROUPS = SYS_setgroups, SET_GID = SYS_setgid, SET_UID = SYS_setuid };
#endif

enum { RANGE_UNSHARE = 2, SLOT_COUNT = 4, MAX_DESCRIPTORS = 32, LAST_SIGNAL = 64, KERNEL_SIGSET_SIZE = 8 };

// In the order of SPAWN_STEPS in spawn.ts.
enum { STEP_NONE, STEP_SETUP, STEP_LIMITS, STEP_USER, STEP_DIRECTORY, STEP_EXEC };

// In the order of GROUPINGS in spawn.ts.
enum { NEW_GROUP, NEW_SESSION, OUR_GROUP };

typedef struct {
  int64_t resource, soft, hard;
} limit_request;

typedef struct {
  const char *file, *directory;
  char **argv, **envp;
  bytes groups, limits;
  int64_t uid, gid, umask;
  int descriptors[MAX_DESCRIPTORS], descriptor_count;
  int death_signal, stat_fd;
  // How many of the first variables of envp get the child's pid as their value, for which they have room.
  int pid_variables;
  int grouping;
  bool shares_table;
  pid_t parent;
  // Written by the child, which shares our memory until it execs.
  volatile int failed_step, error;
} spawn_plan;

// The child's descriptors are first duplicated onto these low numbers, so that it need copy only the start of our
// descriptor table. The rare child that gets more descriptors than there are slots copies all of it.
static int slots[SLOT_COUNT], null_fd = -1, highest_slot;
static bool has_close_range;
static pthread_mutex_t slots_lock = PTHREAD_MUTEX_INITIALIZER;

static int reserve_slots(void) {
  if (null_fd >= 0) return 0;
  int fd = open("/dev/null", O_RDWR | O_CLOEXEC);
  if (fd < 0) return -errno;
  for (int index = 0; index < SLOT_COUNT; index++) {
    highest_slot = slots[index] = fcntl(fd, F_DUPFD_CLOEXEC, SLOT_COUNT);
    if (slots[index] >= 0) continue;
    int error = errno;
    while (index-- > 0) close(slots[index]);
    close(fd);
    return -error;
  }
  has_close_range = syscall(SYS_close_range, ~0U, ~0U, 0) == 0;
  null_fd = fd;
  return 0;
}

// What follows runs in the child, on our memory: no allocation, and raw calls where libc would involve our threads.
#define IN_CHILD __attribute__((no_sanitize_address)) static

IN_CHILD int copy_own_stat(int to) {
  char text[2048];
  long from = syscall(SYS_openat, AT_FDCWD, "/proc/self/stat", O_RDONLY | O_CLOEXEC);
  if (from < 0) return -1;
  long length = syscall(SYS_read, from, text, sizeof text);
  syscall(SYS_close, from);
  return length > 0 && syscall(SYS_write, to, text, length) == length ? 0 : -1;
}

IN_CHILD int take_descriptors(const spawn_plan *plan) {
  if (plan->shares_table && syscall(SYS_close_range, highest_slot + 1, ~0U, RANGE_UNSHARE) < 0) return -1;
  int sources[MAX_DESCRIPTORS];
  for (int fd = 0; fd < plan->descriptor_count; fd++) {
    // Copied past the numbers that are about to be overwritten.
    sources[fd] = fd < SLOT_COUNT ? slots[fd] : fcntl(plan->descriptors[fd], F_DUPFD_CLOEXEC, plan->descriptor_count);
    if (sources[fd] < 0) return -1;
  }
  for (int fd = 0; fd < plan->descriptor_count; fd++) {
    if (dup2(sources[fd], fd) < 0) return -1;
  }
  if (has_close_range) return (int)syscall(SYS_close_range, plan->descriptor_count, ~0U, 0);
  // All that we open is closed on exec; this catches what we inherited.
  for (int fd = plan->descriptor_count; fd < 1024; fd++) close(fd);
  return 0;
}

IN_CHILD void write_own_pid(char *variable) {
  long pid = syscall(SYS_getpid);
  char *end = variable;
  while (*end++ != '=') continue;
  for (long rest = pid; rest > 0; rest /= 10) end++;
  *end = '\0';
  for (; pid > 0; pid /= 10) *--end = (char)('0' + pid % 10);
}

IN_CHILD int set_limits(const spawn_plan *plan) {
  for (size_t at = 0; at + sizeof(limit_request) <= plan->limits.length; at += sizeof(limit_request)) {
    limit_request request;
    __builtin_memcpy(&request, plan->limits.data + at, sizeof request);
    uint64_t limit[2] = {(uint64_t)request.soft, (uint64_t)request.hard};
    if (syscall(SYS_prlimit64, 0, (int)request.resource, limit, NULL) < 0) return -1;
  }
  return 0;
}

IN_CHILD int become_user(const spawn_plan *plan) {
  if (syscall(SET_GROUPS, plan->groups.length / sizeof(gid_t), plan->groups.data) < 0) return -1;
  if (syscall(SET_GID, (gid_t)plan->gid) < 0) return -1;
  return (int)syscall(SET_UID, (uid_t)plan->uid);
}

IN_CHILD void reset_signals(void) {
  const uint64_t default_action[4] = {0}, empty_mask = 0;
  for (int number = 1; number <= LAST_SIGNAL; number++) {
    syscall(SYS_rt_sigaction, number, default_action, NULL, KERNEL_SIGSET_SIZE);
  }
  syscall(SYS_rt_sigprocmask, SIG_SETMASK, &empty_mask, NULL, KERNEL_SIGSET_SIZE);
}

// Returns only on failure, with the step that failed.
IN_CHILD int exec_plan(const spawn_plan *plan) {
  // Done first: while the child shares the parent's descriptors, the parent's file locks stay held even if it is
  // killed, so the next daemon cannot read the file before this is written.
  if (plan->stat_fd >= 0 && copy_own_stat(plan->stat_fd) < 0) return STEP_SETUP;
  if (plan->grouping == NEW_GROUP && setpgid(0, 0) < 0) return STEP_SETUP;
  if (plan->grouping == NEW_SESSION && setsid() < 0) return STEP_SETUP;
  if (take_descriptors(plan) < 0) return STEP_SETUP;
  if (set_limits(plan) < 0) return STEP_LIMITS;
  if (plan->uid >= 0 && become_user(plan) < 0) return STEP_USER;
  if (plan->directory && chdir(plan->directory) < 0) return STEP_DIRECTORY;
  if (plan->umask >= 0) umask((mode_t)plan->umask);
  // Set after the change of user, which would clear it. getppid() catches a parent that died before it was set.
  if (plan->death_signal && (prctl(PR_SET_PDEATHSIG, plan->death_signal) < 0 || getppid() != plan->parent)) {
    return STEP_SETUP;
  }
  for (int index = 0; index < plan->pid_variables; index++) write_own_pid(plan->envp[index]);
  reset_signals();
  execve(plan->file, plan->argv, plan->envp);
  return STEP_EXEC;
}

IN_CHILD int child_main(void *data) {
  spawn_plan *plan = data;
  plan->failed_step = exec_plan(plan);
  plan->error = errno;
  return 127;
}

// Returns once the child has exec'd or failed, so no signal sent to it afterwards can be lost.
static int clone_child(spawn_plan *plan) {
  static _Alignas(16) char stack[64 * 1024];
  const int flags = CLONE_VM | CLONE_VFORK | SIGCHLD;
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  int dumpable = prctl(PR_GET_DUMPABLE);
  plan->shares_table = has_close_range && plan->descriptor_count <= SLOT_COUNT;
  int pid = clone(child_main, stack + sizeof stack, flags | (plan->shares_table ? CLONE_FILES : 0), plan);
  if (pid < 0 && errno == EINVAL && plan->shares_table) {  // qemu-user accepts only the flags of vfork.
    plan->shares_table = false;
    pid = clone(child_main, stack + sizeof stack, flags, plan);
  }
  if (pid < 0) pid = -errno;
  // The child's change of user marked the memory it shared with us as not dumpable.
  if (plan->uid >= 0 && dumpable == 1) prctl(PR_SET_DUMPABLE, 1);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return pid;
}

static int fill_slots_and_clone(napi_env env, napi_value descriptors, spawn_plan *plan) {
  int result = reserve_slots();
  if (result < 0) return result;
  for (int index = 0; index < plan->descriptor_count && result == 0; index++) {
    napi_value fd = NULL;
    napi_get_element(env, descriptors, (uint32_t)index, &fd);
    plan->descriptors[index] = (int)to_integer(env, fd, -1);
    if (index < SLOT_COUNT && dup3(plan->descriptors[index], slots[index], O_CLOEXEC) < 0) result = -errno;
  }
  if (result == 0) result = clone_child(plan);
  for (int index = 0; index < plan->descriptor_count && index < SLOT_COUNT; index++) {
    dup3(null_fd, slots[index], O_CLOEXEC);
  }
  return result;
}

// spawn(request): [pid, failed step, its errno]. A child that failed a step exits with 127.
FUNCTION(spawn) {
  ARGUMENTS(1);
  napi_value request = args[0], descriptors = member(env, request, "descriptors");
  uint32_t count = 0;
  napi_get_array_length(env, descriptors, &count);
  spawn_plan plan = {
      .file = to_c_string(env, member(env, request, "file")),
      .directory = to_c_string(env, member(env, request, "directory")),
      .argv = to_string_vector(env, member(env, request, "argv")),
      .envp = to_string_vector(env, member(env, request, "environment")),
      .groups = to_bytes(env, member(env, request, "groups")),
      .limits = to_bytes(env, member(env, request, "limits")),
      .uid = to_integer(env, member(env, request, "uid"), -1),
      .gid = to_integer(env, member(env, request, "gid"), -1),
      .umask = to_integer(env, member(env, request, "umask"), -1),
      .death_signal = (int)to_integer(env, member(env, request, "deathSignal"), 0),
      .stat_fd = (int)to_integer(env, member(env, request, "statFd"), -1),
      .pid_variables = (int)to_integer(env, member(env, request, "pidVariables"), 0),
      .grouping = (int)to_integer(env, member(env, request, "grouping"), NEW_GROUP),
      .descriptor_count = (int)count,
      .parent = getpid(),
  };
  int pid = !plan.file || count > MAX_DESCRIPTORS ? -EINVAL : -ENOMEM;
  if (plan.file && count <= MAX_DESCRIPTORS && plan.argv && plan.envp) {
    pthread_mutex_lock(&slots_lock);
    pid = fill_slots_and_clone(env, descriptors, &plan);
    pthread_mutex_unlock(&slots_lock);
  }
  free(plan.argv);
  free(plan.envp);
  return pid < 0 ? from_integer(env, pid) : from_integers(env, (int64_t[]){pid, plan.failed_step, plan.error}, 3);
}

void export_spawn(napi_env env, napi_value exports) {
  // Reserved at load time, while low numbers are free. If it fails, the first spawn tries again and reports why.
  pthread_mutex_lock(&slots_lock);
  reserve_slots();
  pthread_mutex_unlock(&slots_lock);
  export_function(env, exports, "spawn", spawn);
}
