// The flags and variables that our own Node is given.
#include "launcher.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

// Beside its main one, Node has two threads of its own, four for V8, and a pool for files. It can do with four in all.
enum { RUNTIME_THREADS = 6, USUAL_FILE_THREADS = 4, MOST_FILE_THREADS = 1024, FEWEST_THREADS = 4 };
// Room for a program, and for the smallest Node that an upgrade or a client needs.
enum { THREADS_TO_LEAVE = 6 };
enum { UPGRADE_TRIES = 1200, UPGRADE_PAUSE_MICROSECONDS = 50000 };
enum { FEWEST_DESCRIPTORS = 24 };
// V8 reserves up to 512 MB of addresses for compiled code, and glibc 64 MB for each thread's heap.
#define ROOM_FOR_COMPILER ((rlim_t)2 << 30)
#define FILE_THREADS_VARIABLE "SUPERVISORD_TS_FILE_THREADS"

static struct rlimit limit_of(int resource) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) < 0) fail("read", "its limits");
  return limit;
}

// Node raises this limit and forgets the old one, which is the one that programs should inherit.
static void note_descriptor_limit(void) {
  const struct rlimit limit = limit_of(RLIMIT_NOFILE);
  errno = EMFILE;
  if (limit.rlim_max < FEWEST_DESCRIPTORS) fail("start with", "so low a limit of open files (see ulimit -n)");
  char text[32];
  snprintf(text, sizeof text, "%lld", limit.rlim_cur == RLIM_INFINITY ? -1 : (long long)limit.rlim_cur);
  override_variable("SUPERVISORD_TS_DESCRIPTOR_LIMIT", text);
}

static int file_threads(void) {
  const char *chosen = getenv(FILE_THREADS_VARIABLE);
  if (!chosen || !*chosen) return USUAL_FILE_THREADS;
  char *end;
  const long count = strtol(chosen, &end, 10);
  errno = EINVAL;
  if (*end || count < 1 || count > MOST_FILE_THREADS) fail("read a number from 1 to 1024 in", FILE_THREADS_VARIABLE);
  override_variable("UV_THREADPOOL_SIZE", chosen);
  return (int)count;
}

static const char *thread_flags(bool is_upgrade) {
  const int wanted = RUNTIME_THREADS + file_threads() + THREADS_TO_LEAVE;
  int spare = spare_threads(wanted);
  // By now the old daemon is gone, so waiting for the programs to leave room is better than giving up.
  for (int tries = 0; is_upgrade && spare < FEWEST_THREADS && tries < UPGRADE_TRIES; tries++) {
    usleep(UPGRADE_PAUSE_MICROSECONDS);
    spare = spare_threads(wanted);
  }
  errno = EAGAIN;
  if (spare < FEWEST_THREADS) fail("start", "its threads (see ulimit -u, or the container's limit of pids)");
  if (spare == wanted) return "";
  override_variable("UV_THREADPOOL_SIZE", "1");
  return "--v8-pool-size=1 ";
}

static const char *memory_flags(const char *node) {
  const rlim_t addresses = limit_of(RLIMIT_AS).rlim_cur;
  if (addresses != RLIM_INFINITY) override_variable("MALLOC_ARENA_MAX", "1");
  if (addresses >= ROOM_FOR_COMPILER && may_write_code()) return "";
  // Without the second, Node 20 and 22 print a warning. Later ones refuse it.
  return node_accepts(node, "--no-expose-wasm") ? "--jitless --no-expose-wasm " : "--jitless ";
}

char *configure_node(const char *node, bool is_upgrade) {
  const char *chosen = getenv("SUPERVISORD_TS_NODE_OPTIONS");
  note_descriptor_limit();
  // Work that was handed to io_uring would keep root's privileges after the daemon has dropped them.
  override_variable("UV_USE_IO_URING", "0");
  // Until our code runs, SIGUSR1 opens a debugger, and no flag turns that off in every Node. This is no host's name.
  const char *debugger = chosen && strstr(chosen, "--inspect") ? "" : "--inspect-port=..:0";
  // What a bundled package uses that Node has deprecated is of no interest to anyone who has not asked.
  override_variable("NODE_OPTIONS", join(debugger, chosen ? "" : " --no-deprecation", ""));
  const char *memory = memory_flags(node);
  return join(memory, thread_flags(is_upgrade), chosen ? chosen : "");
}
