#ifndef LAUNCHER_H
#define LAUNCHER_H

#define _GNU_SOURCE
#define _FILE_OFFSET_BITS 64
#include <stdbool.h>

// Prints what failed, with errno's text, and exits with 127.
_Noreturn void fail(const char *action, const char *subject);
// A new string, which is never freed.
char *join(const char *first, const char *second, const char *third);

// Sets a variable for our own use, or unsets it if `value` is NULL. Programs get what it was before.
void override_variable(const char *name, const char *value);
// Undoes the overrides that the environment lists.
void restore_variables(void);
void hide_runtime_variables(void);
void print_shell_changes(void);

// Sets Node's variables, and gives its flags, separated by spaces.
char *configure_node(const char *node, bool is_upgrade);

// At most `wanted`.
int spare_threads(int wanted);
bool may_write_code(void);
bool node_accepts(const char *node, const char *option);

#endif
