// Conversions between JavaScript and C values, and the module's entry point.
#include "addon.h"

#include <stdlib.h>
#include <string.h>

int64_t to_integer(napi_env env, napi_value value, int64_t fallback) {
  int64_t result;
  return napi_get_value_int64(env, value, &result) == napi_ok ? result : fallback;
}

bytes to_bytes(napi_env env, napi_value value) {
  bytes result = {NULL, 0};
  bool is_buffer = false;
  napi_is_buffer(env, value, &is_buffer);
  if (is_buffer) napi_get_buffer_info(env, value, (void **)&result.data, &result.length);
  return result;
}

const char *to_c_string(napi_env env, napi_value value) {
  bytes text = to_bytes(env, value);
  return text.length > 0 && text.data[text.length - 1] == '\0' ? text.data : NULL;
}

char **to_string_vector(napi_env env, napi_value value) {
  bytes block = to_bytes(env, value);
  size_t count = 0;
  for (size_t at = 0; at < block.length; at++) count += block.data[at] == '\0';
  char **vector = calloc(count + 1, sizeof *vector);
  if (!vector) return NULL;
  for (size_t index = 0; index < count; index++) {
    vector[index] = block.data;
    block.data += strlen(block.data) + 1;
  }
  return vector;
}

napi_value member(napi_env env, napi_value object, const char *name) {
  napi_value value = NULL;
  napi_get_named_property(env, object, name, &value);
  return value;
}

napi_value from_integer(napi_env env, int64_t value) {
  napi_value result = NULL;
  napi_create_int64(env, value, &result);
  return result;
}

napi_value from_integers(napi_env env, const int64_t *values, size_t count) {
  napi_value array = NULL;
  napi_create_array_with_length(env, count, &array);
  for (size_t index = 0; index < count; index++) {
    napi_set_element(env, array, (uint32_t)index, from_integer(env, values[index]));
  }
  return array;
}

napi_value from_result(napi_env env, int64_t result) { return from_integer(env, result < 0 ? -errno : result); }

void export_function(napi_env env, napi_value exports, const char *name, napi_callback function) {
  napi_value value = NULL;
  napi_create_function(env, name, NAPI_AUTO_LENGTH, function, NULL, &value);
  napi_set_named_property(env, exports, name, value);
}

NAPI_MODULE_INIT() {
  export_accounts(env, exports);
  export_adoption(env, exports);
  export_descriptors(env, exports);
  export_exec(env, exports);
  export_inotify(env, exports);
  export_poller(env, exports);
  export_process(env, exports);
  export_sockets(env, exports);
  export_spawn(env, exports);
  export_time(env, exports);
  return exports;
}
