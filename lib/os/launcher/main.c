// Starts one of our commands on Node, after doing what cannot be done from inside it. It runs in two ways:
//
//   PACKAGE/FOLDER/launcher* [--node FILE] [--preload FILE] -- COMMAND [ARGUMENT...]
//     COMMAND is the path that the user ran, whose real name is that of a script in PACKAGE/bin.
//   TOP/bin/NAME [ARGUMENT...]
//     A copy that is the command itself, with the package in TOP/lib/supervisord-ts.
#include "launcher.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <unistd.h>

// Beside its main one, Node has two threads of its own, four for V8, and a pool for files. It can do with four in all.
enum { RUNTIME_THREADS = 6, USUAL_FILE_THREADS = 4, MOST_FILE_THREADS = 1024, FEWEST_THREADS = 4 };
enum { FEWEST_DESCRIPTORS = 24 };
#define FILE_THREADS_VARIABLE "SUPERVISORD_TS_FILE_THREADS"

typedef struct {
  const char *package, *command, *node, *preload;
  char **arguments;
  bool short_of_threads;
} launch;

_Noreturn void fail(const char *action, const char *subject) {
  fprintf(stderr, "Error: supervisord-ts cannot %s %s: %s\n", action, subject, strerror(errno));
  _exit(127);
}

char *join(const char *first, const char *second, const char *third) {
  char *text = NULL;
  if (asprintf(&text, "%s%s%s", first, second, third) < 0) fail("allocate", "memory");
  return text;
}

static char *real_path(const char *path) {
  char *real = realpath(path, NULL);
  if (!real) fail("find", path);
  return real;
}

static const char *last_part(const char *absolute) { return strrchr(absolute, '/') + 1; }

static char *grandparent(const char *absolute) {
  char *path = join(absolute, "", "");
  for (int level = 0; level < 2 && *path; level++) *strrchr(path, '/') = '\0';
  return path;
}

// Links are kept, so that an upgrade finds whatever they lead to by then.
static const char *absolute_path(const char *path) {
  const char *cwd = path[0] == '/' ? NULL : getcwd(NULL, 0);
  return cwd ? join(cwd, "/", path) : path[0] == '/' ? path : real_path(path);
}

static launch read_command_line(char **argv) {
  const char *invoked = (const char *)getauxval(AT_EXECFN), *self = real_path(invoked ? invoked : argv[0]);
  if (strncmp(last_part(self), "launcher", strlen("launcher")) != 0) {
    const char *package = join(grandparent(self), "/lib/supervisord-ts", "");
    return (launch){.package = package, .command = absolute_path(invoked ? invoked : argv[0]), .arguments = argv + 1};
  }
  if (argv[1] && strcmp(argv[1], "--shell-changes") == 0) {
    print_shell_changes();
    exit(0);
  }
  launch plan = {.package = grandparent(self)};
  for (argv++; argv[0] && argv[1]; argv += 2) {
    if (strcmp(argv[0], "--node") == 0)
      plan.node = argv[1];
    else if (strcmp(argv[0], "--preload") == 0)
      plan.preload = argv[1];
    else if (strcmp(argv[0], "--") != 0)
      break;
    else {
      plan.command = absolute_path(argv[1]);
      plan.arguments = argv + 2;
      return plan;
    }
  }
  errno = EINVAL;
  fail("understand the arguments of", self);
}

// Node raises this limit and forgets the old one, which is the one that programs should inherit.
static char *descriptor_limit(void) {
  static char text[32];
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) < 0) fail("read", "the limit of open files");
  errno = EMFILE;
  if (limit.rlim_max < FEWEST_DESCRIPTORS) fail("start with", "so low a limit of open files (see ulimit -n)");
  snprintf(text, sizeof text, "%lld", limit.rlim_cur == RLIM_INFINITY ? -1 : (long long)limit.rlim_cur);
  return text;
}

static int file_threads(void) {
  const char *chosen = getenv(FILE_THREADS_VARIABLE);
  if (!chosen || !*chosen) return USUAL_FILE_THREADS;
  char *end;
  const long count = strtol(chosen, &end, 10);
  errno = EINVAL;
  if (*end || count < 1 || count > MOST_FILE_THREADS) fail("read a number from 1 to 1024 in", FILE_THREADS_VARIABLE);
  return (int)count;
}

static bool is_short_of_threads(void) {
  const int wanted = RUNTIME_THREADS + file_threads(), spare = spare_threads(wanted);
  errno = EAGAIN;
  if (spare < FEWEST_THREADS) fail("start", "its threads (see ulimit -u, or the container's limit of pids)");
  return spare < wanted;
}

static void prepare_environment(const launch *plan) {
  hide_runtime_variables();
  // Work that was handed to io_uring would keep root's privileges after the daemon has dropped them.
  override_variable("UV_USE_IO_URING", "0");
  override_variable("SUPERVISORD_TS_COMMAND", plan->command);
  override_variable("SUPERVISORD_TS_DESCRIPTOR_LIMIT", descriptor_limit());
  const char *pool_size = plan->short_of_threads ? "1" : getenv(FILE_THREADS_VARIABLE);
  if (pool_size && *pool_size) override_variable("UV_THREADPOOL_SIZE", pool_size);
  if (!plan->preload) return;
  const char *earlier = getenv("LD_PRELOAD");
  override_variable("LD_PRELOAD", earlier && *earlier ? join(earlier, ":", plan->preload) : plan->preload);
}

// Separated by spaces.
static char *node_options(const launch *plan) {
  const char *compiler = "", *chosen = getenv("SUPERVISORD_TS_NODE_OPTIONS");
  // Without the second, Node 20 and 22 print a warning. Later ones refuse it.
  if (!may_write_code()) {
    compiler = node_accepts(plan->node, "--no-expose-wasm") ? "--jitless --no-expose-wasm " : "--jitless ";
  }
  return join(compiler, plan->short_of_threads ? "--v8-pool-size=1 " : "", chosen ? chosen : "");
}

static const char **node_arguments(const launch *plan, const char *title) {
  char *options = node_options(plan);
  size_t count = 0, given = 0;
  while (plan->arguments[given]) given++;
  const char **argv = calloc(strlen(options) + given + 4, sizeof *argv);
  if (!argv) fail("allocate", "memory");

  argv[count++] = title;
  for (char *word = strtok(options, " \t\n"); word; word = strtok(NULL, " \t\n")) argv[count++] = word;
  // Without it, Node would take an --env-file that is meant for the command.
  argv[count++] = "--";
  // By the name that the user ran if it can be, since that is what `pgrep -f` is told to look for.
  const char *real = real_path(plan->command), *script = join(plan->package, "/bin/", last_part(real));
  argv[count++] = strcmp(real, script) == 0 ? plan->command : script;
  memcpy(argv + count, plan->arguments, given * sizeof *argv);
  return argv;
}

int main(int argc, char **argv) {
  if (argc < 1) return 127;
  launch plan = read_command_line(argv);
  restore_variables();
  plan.short_of_threads = is_short_of_threads();
  prepare_environment(&plan);
  const char *own_node = join(plan.package, "/runtime/node", "");
  const bool has_own_node = access(own_node, F_OK) == 0;
  plan.node = has_own_node ? own_node : plan.node ? plan.node : "node";
  // A version manager's `node` goes by its argv[0], so only our own is renamed.
  execvp(plan.node, (char *const *)node_arguments(&plan, has_own_node ? plan.command : plan.node));
  fail("run", plan.node);
}
