// Keeps the variables that are meant for programs from Node. Each change is listed in a variable of its own, from which
// lib/os/environment.ts rebuilds the environment that we were given.
#include "launcher.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Holds NAME=value to put back, or a bare NAME if it was not set.
#define ORIGINAL "SUPERVISORD_TS_ORIGINAL_"

// Whole prefixes, so that what a later Node adds is covered too.
static const char *const RUNTIME_VARIABLES[] = {
    "NODE_", "UV_", "OPENSSL_", "SSL_CERT_", "SSLKEYLOGFILE=", "ICU_", "GRPC_", "FORCE_COLOR=", NULL,
};

// The C library removes these from a Node that has file capabilities, as for binding port 80.
static const char *const FRAGILE_VARIABLES[] = {
    "LD_",      "MALLOC_",   "GLIBC_TUNABLES=", "GCONV_PATH=",       "GETCONF_DIR=", "HOSTALIASES=", "LOCALDOMAIN=",
    "LOCPATH=", "NIS_PATH=", "NLSPATH=",        "RESOLV_HOST_CONF=", "RES_OPTIONS=", "TMPDIR=",      "TZDIR=",
    NULL,
};

static bool starts_with(const char *text, const char *prefix) { return strncmp(text, prefix, strlen(prefix)) == 0; }

static char *name_of(const char *entry) {
  char *name = join(entry, "", "");
  name[strcspn(name, "=")] = '\0';
  return name;
}

// A copy of the list, to go through while the environment changes.
static char **current_entries(void) {
  size_t count = 0;
  while (environ[count]) count++;
  char **copy = calloc(count + 1, sizeof *copy);
  if (!copy) fail("allocate", "memory");
  return memcpy(copy, environ, count * sizeof *copy);
}

static void apply(char *entry) {
  if (!strchr(entry, '='))
    unsetenv(entry);
  else if (putenv(entry) != 0)
    fail("set", name_of(entry));
}

void override_variable(const char *name, const char *value) {
  const char *original = getenv(name), *record = join(ORIGINAL, name, "");
  if (!getenv(record)) apply(join(record, "=", original ? join(name, "=", original) : name));
  unsetenv(name);
  if (value) apply(join(name, "=", value));
}

void restore_variables(void) {
  for (char **entry = current_entries(); *entry; entry++) {
    if (!starts_with(*entry, ORIGINAL) || !strchr(*entry, '=')) continue;
    unsetenv(name_of(*entry));
    apply(strchr(*entry, '=') + 1);
  }
}

static bool is_among(const char *entry, const char *const *prefixes) {
  while (*prefixes && !starts_with(entry, *prefixes)) prefixes++;
  return *prefixes != NULL;
}

void hide_runtime_variables(void) {
  for (char **entry = current_entries(); *entry; entry++) {
    if (is_among(*entry, RUNTIME_VARIABLES))
      override_variable(name_of(*entry), NULL);
    else if (is_among(*entry, FRAGILE_VARIABLES))
      override_variable(name_of(*entry), getenv(name_of(*entry)));
  }
}

static void print_original(const char *entry) {
  static int count;
  printf("export " ORIGINAL "%d='", count++);
  for (; *entry; entry++) {
    if (*entry == '\'')
      fputs("'\\''", stdout);
    else
      putchar(*entry);
  }
  puts("'");
}

static int compare_names(const void *first, const void *second) {
  const char *left = *(char *const *)first, *right = *(char *const *)second;
  while (*left && *left != '=' && *left == *right) left++, right++;
  return (*left == '=' ? 0 : (unsigned char)*left) - (*right == '=' ? 0 : (unsigned char)*right);
}

// A shell drops variables whose names it cannot use, such as `discovery.type`, and sets others, such as PWD. Given the
// shell's own /proc/self/environ as stdin, this prints the commands that list those changes.
void print_shell_changes(void) {
  // A shell gives these other values in the command that it execs than it gave us, so they must count as changed.
  apply("_=(set by the shell)");
  apply("SHLVL=(set by the shell)");

  char **passed = current_entries(), *entry = NULL;
  size_t count = 0, capacity = 0;
  while (passed[count]) count++;
  qsort(passed, count, sizeof *passed, compare_names);
  bool *was_given = calloc(count + 1, sizeof *was_given);
  if (!was_given) fail("allocate", "memory");
  while (getdelim(&entry, &capacity, '\0', stdin) > 0) {
    if (!strchr(entry, '=') || entry[0] == '=') continue;
    char **found = bsearch(&entry, passed, count, sizeof *passed, compare_names);
    if (found) was_given[found - passed] = true;
    if (!found || strcmp(*found, entry) != 0) print_original(entry);
  }
  for (size_t index = 0; index < count; index++) {
    if (!was_given[index]) print_original(name_of(passed[index]));
  }
}
