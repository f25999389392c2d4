// Thin wrappers of system calls. Each returns its result, or a negated errno; policy belongs in TypeScript.
#ifndef ADDON_H
#define ADDON_H

#define _GNU_SOURCE
#if __SIZEOF_POINTER__ == 4
#define _FILE_OFFSET_BITS 64  // Also makes limits 64 bits wide, so that "unlimited" is -1 here too.
#endif
#define NAPI_VERSION 8
#include <errno.h>
#include <node_api.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FUNCTION(name) static napi_value name(napi_env env, napi_callback_info info)

// Declares `args`; arguments that were not passed are undefined.
#define ARGUMENTS(count) \
  napi_value args[count]; \
  size_t args_given = count; \
  napi_get_cb_info(env, info, &args_given, args, NULL, NULL)

typedef struct {
  char *data;  // NULL if the value is not a Buffer.
  size_t length;
} bytes;

// `fallback` stands in for anything that is not a number.
int64_t to_integer(napi_env env, napi_value value, int64_t fallback);
bytes to_bytes(napi_env env, napi_value value);
// NULL unless the value is a Buffer that ends in NUL.
const char *to_c_string(napi_env env, napi_value value);
// A NULL-terminated vector of the NUL-terminated strings in a Buffer. The caller frees it.
char **to_string_vector(napi_env env, napi_value value);
napi_value member(napi_env env, napi_value object, const char *name);

napi_value from_integer(napi_env env, int64_t value);
napi_value from_integers(napi_env env, const int64_t *values, size_t count);
// `result` itself, or the negated errno if it is negative.
napi_value from_result(napi_env env, int64_t result);

void export_function(napi_env env, napi_value exports, const char *name, napi_callback function);

void export_accounts(napi_env env, napi_value exports);
void export_adoption(napi_env env, napi_value exports);
void export_descriptors(napi_env env, napi_value exports);
void export_exec(napi_env env, napi_value exports);
void export_inotify(napi_env env, napi_value exports);
void export_poller(napi_env env, napi_value exports);
void export_process(napi_env env, napi_value exports);
void export_sockets(napi_env env, napi_value exports);
void export_spawn(napi_env env, napi_value exports);
void export_time(napi_env env, napi_value exports);

#endif
