// Finds out beforehand what Node would find out by aborting, or by waiting for ever.
#include "launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static int exit_at_once(void *unused) { return unused != NULL; }

// No call says how many tasks the limits of the user and of every cgroup still allow. A child that has not been waited
// for counts against them all, as a thread does.
int spare_threads(int wanted) {
  static _Alignas(16) char stack[16 * 1024];
  if (wanted == 0) return 0;
  pid_t child = clone(exit_at_once, stack + sizeof stack, CLONE_VM | CLONE_VFORK | CLONE_FILES | CLONE_FS, NULL);
  if (child < 0) return errno == EAGAIN ? 0 : wanted;
  int spare = 1 + spare_threads(wanted - 1);
  waitpid(child, NULL, __WALL);
  return spare;
}

// Denied by systemd's MemoryDenyWriteExecute, SELinux or PR_SET_MDWE.
bool may_write_code(void) {
  void *page = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return page == MAP_FAILED || mprotect(page, 1, PROT_READ | PROT_WRITE | PROT_EXEC) == 0;
}

bool node_accepts(const char *node, const char *option) {
  posix_spawn_file_actions_t silent;
  posix_spawn_file_actions_init(&silent);
  for (int fd = 1; fd <= 2; fd++) posix_spawn_file_actions_addopen(&silent, fd, "/dev/null", O_WRONLY, 0);
  const char *argv[] = {node, option, "--version", NULL};
  pid_t child;
  int status = 1;
  if (posix_spawnp(&child, node, &silent, NULL, (char *const *)argv, environ) == 0) waitpid(child, &status, 0);
  return status == 0;
}
