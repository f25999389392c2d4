// An epoll set nested in Node's event loop. It gets little time per turn, so busy pipes cannot starve the API.
#include "addon.h"

#ifndef __linux__
#error "The poller needs epoll; no other platform has been tested."
#endif

#include <stdlib.h>
#include <sys/epoll.h>
#include <time.h>
#include <unistd.h>

// libuv 1.x keeps its ABI. Declaring the little we use spares users from installing its headers.
enum { UV_POLL = 8, UV_READABLE = 1 };
size_t uv_handle_size(int type);
int uv_poll_init(struct uv_loop_s *loop, void *handle, int fd);
int uv_poll_start(void *handle, int events, void (*callback)(void *handle, int status, int events));
void uv_unref(void *handle);
void uv_close(void *handle, void (*callback)(void *handle));

enum { TURN_MICROSECONDS = 100 };

typedef struct {
  napi_env env;
  napi_ref callback;
  napi_async_context context;
  napi_async_cleanup_hook_handle cleanup;
  int fd;
  max_align_t handle[];
} poller;

static poller *owner_of(void *handle) { return (poller *)((char *)handle - offsetof(poller, handle)); }

static int64_t microseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

// One event at a time, since epoll moves each that it reports to the back of its queue, which is fair to all pipes.
static void on_ready(void *handle, int status, int ready) {
  (void)status;
  (void)ready;
  poller *self = owner_of(handle);
  napi_env env = self->env;
  struct epoll_event event;
  int64_t turn_ends = microseconds() + TURN_MICROSECONDS;
  while (epoll_wait(self->fd, &event, 1, 0) == 1) {
    napi_handle_scope scope;
    napi_value callback, error;
    napi_open_handle_scope(env, &scope);
    napi_get_reference_value(env, self->callback, &callback);
    napi_value fd = from_integer(env, event.data.fd);
    if (napi_make_callback(env, self->context, callback, callback, 1, &fd, NULL) == napi_pending_exception) {
      napi_get_and_clear_last_exception(env, &error);
      napi_fatal_exception(env, error);
    }
    napi_close_handle_scope(env, scope);
    if (microseconds() >= turn_ends) break;
  }
}

static void on_closed(void *handle) {
  poller *self = owner_of(handle);
  close(self->fd);
  napi_remove_async_cleanup_hook(self->cleanup);
  free(self);
}

static void on_teardown(napi_async_cleanup_hook_handle cleanup, void *data) {
  (void)cleanup;
  poller *self = data;
  napi_delete_reference(self->env, self->callback);
  napi_async_destroy(self->env, self->context);
  uv_close(self->handle, on_closed);
}

// createPoller(callback): the epoll descriptor. The callback gets each ready descriptor.
FUNCTION(create_poller) {
  ARGUMENTS(1);
  struct uv_loop_s *loop = NULL;
  napi_get_uv_event_loop(env, &loop);
  poller *self = calloc(1, sizeof *self + uv_handle_size(UV_POLL));
  if (!self) return from_integer(env, -ENOMEM);
  self->fd = epoll_create1(EPOLL_CLOEXEC);
  int error = self->fd < 0 ? -errno : uv_poll_init(loop, self->handle, self->fd);
  if (error) {
    if (self->fd >= 0) close(self->fd);
    free(self);
    return from_integer(env, error);
  }
  napi_value name;
  napi_create_string_utf8(env, "poller", NAPI_AUTO_LENGTH, &name);
  self->env = env;
  napi_async_init(env, NULL, name, &self->context);
  napi_create_reference(env, args[0], 1, &self->callback);
  napi_add_async_cleanup_hook(env, on_teardown, self, &self->cleanup);
  uv_poll_start(self->handle, UV_READABLE, on_ready);
  uv_unref(self->handle);
  return from_integer(env, self->fd);
}

// watch(poller, fd, 1 for writing or 0 for reading)
FUNCTION(watch) {
  ARGUMENTS(3);
  int fd = (int)to_integer(env, args[1], -1);
  struct epoll_event event = {.events = to_integer(env, args[2], 0) ? EPOLLOUT : EPOLLIN, .data = {.fd = fd}};
  return from_result(env, epoll_ctl((int)to_integer(env, args[0], -1), EPOLL_CTL_ADD, fd, &event));
}

// unwatch(poller, fd)
FUNCTION(unwatch) {
  ARGUMENTS(2);
  int fd = (int)to_integer(env, args[1], -1);
  return from_result(env, epoll_ctl((int)to_integer(env, args[0], -1), EPOLL_CTL_DEL, fd, NULL));
}

void export_poller(napi_env env, napi_value exports) {
  export_function(env, exports, "createPoller", create_poller);
  export_function(env, exports, "watch", watch);
  export_function(env, exports, "unwatch", unwatch);
}
