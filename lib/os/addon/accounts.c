// The user and group databases, through NSS.
#include "addon.h"

#include <grp.h>
#include <pwd.h>
#include <stdlib.h>

static void set_string(napi_env env, napi_value object, const char *name, const char *text) {
  napi_value value = NULL;
  napi_create_string_utf8(env, text, NAPI_AUTO_LENGTH, &value);
  napi_set_named_property(env, object, name, value);
}

// findUser(name or uid): { name, uid, gid, home }, or undefined.
FUNCTION(find_user) {
  ARGUMENTS(1);
  const char *name = to_c_string(env, args[0]);
  struct passwd *entry = name ? getpwnam(name) : getpwuid((uid_t)to_integer(env, args[0], -1));
  if (!entry) return NULL;
  napi_value user = NULL;
  napi_create_object(env, &user);
  set_string(env, user, "name", entry->pw_name);
  set_string(env, user, "home", entry->pw_dir);
  napi_set_named_property(env, user, "uid", from_integer(env, entry->pw_uid));
  napi_set_named_property(env, user, "gid", from_integer(env, entry->pw_gid));
  return user;
}

// findGroup(name or gid): the gid, or undefined.
FUNCTION(find_group) {
  ARGUMENTS(1);
  const char *name = to_c_string(env, args[0]);
  struct group *entry = name ? getgrnam(name) : getgrgid((gid_t)to_integer(env, args[0], -1));
  return entry ? from_integer(env, entry->gr_gid) : NULL;
}

// groupsOf(name, primary gid): a Buffer of gid_t.
FUNCTION(groups_of) {
  ARGUMENTS(2);
  const char *name = to_c_string(env, args[0]);
  if (!name) return from_integer(env, -EINVAL);
  int count = 65536;  // The kernel's NGROUPS_MAX; untouched pages cost nothing.
  gid_t *groups = malloc((size_t)count * sizeof *groups);
  if (!groups) return from_integer(env, -ENOMEM);
  napi_value result = from_integer(env, -E2BIG);
  if (getgrouplist(name, (gid_t)to_integer(env, args[1], -1), groups, &count) >= 0) {
    napi_create_buffer_copy(env, (size_t)count * sizeof *groups, groups, NULL, &result);
  }
  free(groups);
  return result;
}

void export_accounts(napi_env env, napi_value exports) {
  export_function(env, exports, "findUser", find_user);
  export_function(env, exports, "findGroup", find_group);
  export_function(env, exports, "groupsOf", groups_of);
}
