// The user and group databases, through NSS, and changing our own user.
#include "addon.h"

#include <grp.h>
#include <poll.h>
#include <pthread.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

// Node's own. Linking to pthread_create would tie the binary to glibc 2.34.
int uv_thread_create(pthread_t *thread, void (*entry)(void *), void *data);
int uv_thread_join(pthread_t *thread);

// In the order of LOOKUP_KINDS in account-lookup.ts.
enum { FIND_USER, FIND_GROUP, LIST_GROUPS };
// The kernel allows this many groups. Untouched pages cost nothing.
enum { MAX_GROUPS = 65536, ANSWER_SIZE = MAX_GROUPS * sizeof(gid_t), NAME_SIZE = 1024 };
enum { FIRST_SCRATCH_SIZE = 16 << 10, LAST_SCRATCH_SIZE = 64 << 20 };

typedef struct {
  int kind, done_fd, error;
  bool by_name;
  uint32_t id;
  pthread_t thread;
  size_t length;
  // Empty if there is no such entry. A user is its uid, gid, name and home; the others are gids.
  _Alignas(gid_t) char answer[ANSWER_SIZE];
  char name[NAME_SIZE];
} lookup;

static void append(lookup *query, const void *data, size_t size) {
  if (query->length + size > ANSWER_SIZE) {
    query->error = E2BIG;
    return;
  }
  memcpy(query->answer + query->length, data, size);
  query->length += size;
}

static int find_user(lookup *query, char *scratch, size_t size) {
  struct passwd entry, *found = NULL;
  int error = query->by_name ? getpwnam_r(query->name, &entry, scratch, size, &found)
                             : getpwuid_r(query->id, &entry, scratch, size, &found);
  if (!found) return error;
  append(query, (uint32_t[]){entry.pw_uid, entry.pw_gid}, 2 * sizeof(uint32_t));
  append(query, entry.pw_name, strlen(entry.pw_name) + 1);
  append(query, entry.pw_dir, strlen(entry.pw_dir) + 1);
  return 0;
}

static int find_group(lookup *query, char *scratch, size_t size) {
  struct group entry, *found = NULL;
  int error = query->by_name ? getgrnam_r(query->name, &entry, scratch, size, &found)
                             : getgrgid_r(query->id, &entry, scratch, size, &found);
  if (found) append(query, &entry.gr_gid, sizeof entry.gr_gid);
  return error;
}

// A group's entry lists all its members, so it can be of any size. Other errors count as "not found", as in Python.
static void find_entry(lookup *query) {
  int error = ERANGE;
  for (size_t size = FIRST_SCRATCH_SIZE; error == ERANGE && size <= LAST_SCRATCH_SIZE; size *= 4) {
    char *scratch = malloc(size);
    if (!scratch)
      error = query->error = ENOMEM;
    else
      error = (query->kind == FIND_USER ? find_user : find_group)(query, scratch, size);
    free(scratch);
  }
}

static void list_groups(lookup *query) {
  int count = MAX_GROUPS;
  if (getgrouplist(query->name, query->id, (gid_t *)query->answer, &count) < 0)
    query->error = E2BIG;
  else
    query->length = (size_t)count * sizeof(gid_t);
}

static void look_up(void *data) {
  lookup *query = data;
  if (query->kind == LIST_GROUPS)
    list_groups(query);
  else
    find_entry(query);
  if (query->done_fd >= 0) eventfd_write(query->done_fd, 1);
}

static napi_value take_answer(napi_env env, lookup *query) {
  napi_value result = from_integer(env, -query->error);
  if (!query->error) napi_create_buffer_copy(env, query->length, query->answer, NULL, &result);
  free(query);
  return result;
}

static napi_value join_thread(napi_env env, lookup *query) {
  uv_thread_join(&query->thread);
  close(query->done_fd);
  return take_answer(env, query);
}

// startLookup(kind, name or undefined, id, milliseconds to wait or -1): the answer, or if it takes longer,
// { fd, handle }. Once the descriptor is readable, finishLookup(handle) has to be called.
FUNCTION(start_lookup) {
  ARGUMENTS(4);
  lookup *query = malloc(sizeof *query);
  if (!query) return from_integer(env, -ENOMEM);
  const char *name = to_c_string(env, args[1]);
  const int patience = (int)to_integer(env, args[3], -1);
  query->kind = (int)to_integer(env, args[0], FIND_USER);
  query->id = (uint32_t)to_integer(env, args[2], -1);
  query->by_name = name != NULL;
  query->error = 0;
  query->length = 0;
  if (name && strlen(name) >= NAME_SIZE) return take_answer(env, query);
  strcpy(query->name, name ? name : "");

  query->done_fd = patience < 0 ? -1 : eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  // Without a descriptor or a thread to spare, a late answer is better than none.
  if (query->done_fd < 0 || uv_thread_create(&query->thread, look_up, query) < 0) {
    if (query->done_fd >= 0) close(query->done_fd);
    query->done_fd = -1;
    look_up(query);
    return take_answer(env, query);
  }
  struct pollfd done = {.fd = query->done_fd, .events = POLLIN};
  int ready;
  do ready = poll(&done, 1, patience);
  while (ready < 0 && errno == EINTR);
  if (ready > 0) return join_thread(env, query);
  napi_value pending = NULL, handle = NULL;
  napi_create_object(env, &pending);
  napi_create_external(env, query, NULL, NULL, &handle);
  napi_set_named_property(env, pending, "fd", from_integer(env, query->done_fd));
  napi_set_named_property(env, pending, "handle", handle);
  return pending;
}

// finishLookup(handle): the answer. It waits for it, and closes the descriptor.
FUNCTION(finish_lookup) {
  ARGUMENTS(1);
  lookup *query = NULL;
  if (napi_get_value_external(env, args[0], (void **)&query) != napi_ok) return from_integer(env, -EINVAL);
  return join_thread(env, query);
}

// becomeUser(uid, gid, Buffer of gids). Unlike the system calls, these functions change every thread.
FUNCTION(become_user) {
  ARGUMENTS(3);
  bytes groups = to_bytes(env, args[2]);
  if (setgroups(groups.length / sizeof(gid_t), (const gid_t *)groups.data) < 0) return from_result(env, -1);
  if (setgid((gid_t)to_integer(env, args[1], -1)) < 0) return from_result(env, -1);
  return from_result(env, setuid((uid_t)to_integer(env, args[0], -1)));
}

void export_accounts(napi_env env, napi_value exports) {
  export_function(env, exports, "startLookup", start_lookup);
  export_function(env, exports, "finishLookup", finish_lookup);
  export_function(env, exports, "becomeUser", become_user);
}
