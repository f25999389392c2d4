// Starts one of our commands on Node, after doing what cannot be done from inside it. It runs in two ways:
//
//   PACKAGE/FOLDER/launcher* [--node FILE] [--upgrade LIBRARY] -- COMMAND [ARGUMENT...]
//     COMMAND is the path that the user ran, whose real name is that of a script in PACKAGE/bin.
//     In an upgrade, LIBRARY is what Node is to preload, or empty.
//   TOP/bin/NAME [ARGUMENT...]
//     A copy that is the command itself, with the package in TOP/lib/supervisord-ts.
#include "launcher.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

typedef struct {
  const char *package, *command, *node, *preload;
  char **arguments;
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
  if (path[0] == '/') return path;
  const char *cwd = getcwd(NULL, 0), *named = getenv("PWD");
  if (!cwd) return real_path(path);
  // PWD has the links that the user went through. From behind a link, `..` does not lead back.
  const char *real = named && named[0] == '/' && !strstr(path, "..") ? realpath(named, NULL) : NULL;
  return join(real && strcmp(real, cwd) == 0 ? named : cwd, "/", path);
}

static launch read_command_line(char **argv) {
  const char *invoked = (const char *)getauxval(AT_EXECFN), *self = real_path(invoked ? invoked : argv[0]);
  if (strncmp(last_part(self), "launcher", strlen("launcher")) != 0) {
    const char *package = join(grandparent(self), "/lib/supervisord-ts", "");
    if (access(join(package, "/runtime/node", ""), F_OK) < 0) fail("find the rest of itself in", package);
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
    else if (strcmp(argv[0], "--upgrade") == 0)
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

static const char **node_arguments(const launch *plan, const char *title, char *options) {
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
  hide_runtime_variables();
  const char *own_node = join(plan.package, "/runtime/node", "");
  const bool has_own_node = access(own_node, F_OK) == 0;
  plan.node = has_own_node ? own_node : plan.node ? plan.node : "node";
  char *options = configure_node(plan.node, plan.preload != NULL);
  override_variable("SUPERVISORD_TS_COMMAND", plan.command);
  if (plan.preload && *plan.preload) {
    const char *earlier = getenv("LD_PRELOAD");
    override_variable("LD_PRELOAD", earlier && *earlier ? join(earlier, ":", plan.preload) : plan.preload);
  }
  // A version manager's `node` goes by its argv[0], so only our own is renamed.
  execvp(plan.node, (char *const *)node_arguments(&plan, has_own_node ? plan.command : plan.node, options));
  fail("run", plan.node);
}
