// A directory server that answers about `nobody` only while the file named in $GATE does not exist.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NEXT(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))

static void wait_at_gate(const char *name) {
  int gate = strcmp(name, "nobody") == 0 ? open(getenv("GATE"), O_WRONLY | O_APPEND | O_CLOEXEC) : -1;
  if (gate < 0) return;
  write(gate, "waiting\n", 8);
  close(gate);
  while (access(getenv("GATE"), F_OK) == 0) usleep(10000);
}

int getgrouplist(const char *name, gid_t gid, gid_t *groups, int *count) {
  wait_at_gate(name);
  return NEXT(getgrouplist)(name, gid, groups, count);
}

int getpwnam_r(const char *name, struct passwd *entry, char *buffer, size_t size, struct passwd **found) {
  wait_at_gate(name);
  return NEXT(getpwnam_r)(name, entry, buffer, size, found);
}
