// Sockets as plain descriptors, which can be handed to a child or kept across a reload.
#include "addon.h"

#include <netdb.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

// The descriptor if `result` is a success; otherwise closes it and gives the negated errno.
static int keep_if(int fd, int result) {
  if (result == 0) return fd;
  int error = errno;
  if (fd >= 0) close(fd);
  return -error;
}

static int unix_address(const char *path, struct sockaddr_un *address) {
  if (!path) return -EINVAL;
  if (strlen(path) >= sizeof address->sun_path) return -ENAMETOOLONG;
  *address = (struct sockaddr_un){.sun_family = AF_UNIX};
  strcpy(address->sun_path, path);
  return 0;
}

// bindUnix(path): a stream socket whose file starts out with no permissions at all.
FUNCTION(bind_unix) {
  ARGUMENTS(1);
  struct sockaddr_un address;
  int error = unix_address(to_c_string(env, args[0]), &address);
  if (error) return from_integer(env, error);
  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (fd < 0) return from_result(env, fd);
  fchmod(fd, 0);
  return from_integer(env, keep_if(fd, bind(fd, (struct sockaddr *)&address, sizeof address)));
}

// connectUnix(path, 1 for datagrams or 0 for a stream): a non-blocking socket.
// For datagrams, @name is an abstract address.
FUNCTION(connect_unix) {
  ARGUMENTS(2);
  struct sockaddr_un address;
  int error = unix_address(to_c_string(env, args[0]), &address);
  if (error) return from_integer(env, error);
  int type = to_integer(env, args[1], 0) ? SOCK_DGRAM : SOCK_STREAM;
  int fd = socket(AF_UNIX, type | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (fd < 0) return from_result(env, fd);
  socklen_t length = offsetof(struct sockaddr_un, sun_path) + strlen(address.sun_path);
  if (type == SOCK_DGRAM && address.sun_path[0] == '@') address.sun_path[0] = '\0';
  return from_integer(env, keep_if(fd, connect(fd, (struct sockaddr *)&address, length)));
}

// bindDatagrams(@name): a non-blocking socket at an abstract address, which learns who sent each datagram.
FUNCTION(bind_datagrams) {
  ARGUMENTS(1);
  struct sockaddr_un address;
  int error = unix_address(to_c_string(env, args[0]), &address);
  if (error) return from_integer(env, error);
  socklen_t length = offsetof(struct sockaddr_un, sun_path) + strlen(address.sun_path);
  address.sun_path[0] = '\0';
  int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  int result = fd < 0 ? -1 : setsockopt(fd, SOL_SOCKET, SO_PASSCRED, &(int){1}, sizeof(int));
  return from_integer(env, keep_if(fd, result == 0 ? bind(fd, (struct sockaddr *)&address, length) : result));
}

// receiveDatagram(fd, buffer): [its whole length, the sender's pid, the sender's uid].
// The credentials leave no room for descriptors, so the kernel closes any that were sent along.
FUNCTION(receive_datagram) {
  ARGUMENTS(2);
  bytes into = to_bytes(env, args[1]);
  _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(struct ucred))];
  struct msghdr message = {
      .msg_iov = &(struct iovec){into.data, into.length},
      .msg_iovlen = 1,
      .msg_control = control,
      .msg_controllen = sizeof control,
  };
  ssize_t length = recvmsg((int)to_integer(env, args[0], -1), &message, MSG_TRUNC | MSG_CMSG_CLOEXEC);
  if (length < 0) return from_result(env, length);
  struct ucred sender = {.pid = 0, .uid = (uid_t)-1};
  struct cmsghdr *header = CMSG_FIRSTHDR(&message);
  if (header && header->cmsg_type == SCM_CREDENTIALS) memcpy(&sender, CMSG_DATA(header), sizeof sender);
  return from_integers(env, (int64_t[]){length, sender.pid, sender.uid}, 3);
}

// peerPid(fd): the process that listens at the other end, or 0 if it is in another pid namespace.
FUNCTION(peer_pid) {
  ARGUMENTS(1);
  struct ucred peer;
  int result = getsockopt((int)to_integer(env, args[0], -1), SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof peer});
  return from_result(env, result < 0 ? result : peer.pid);
}

// bindInet(host, port, 1 for IPv6 or 0 for IPv4). A host that does not resolve gives EADDRNOTAVAIL.
FUNCTION(bind_inet) {
  ARGUMENTS(3);
  struct addrinfo *found = NULL;
  struct addrinfo hints = {
      .ai_family = to_integer(env, args[2], 0) ? AF_INET6 : AF_INET,
      .ai_socktype = SOCK_STREAM,
      .ai_flags = AI_PASSIVE | AI_NUMERICSERV,
  };
  if (getaddrinfo(to_c_string(env, args[0]), to_c_string(env, args[1]), &hints, &found) != 0) {
    return from_integer(env, -EADDRNOTAVAIL);
  }
  int fd = socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  int result = fd < 0 ? -1 : setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
  fd = keep_if(fd, result == 0 ? bind(fd, found->ai_addr, found->ai_addrlen) : result);
  freeaddrinfo(found);
  return from_integer(env, fd);
}

// listen(fd, backlog)
FUNCTION(start_listening) {
  ARGUMENTS(2);
  return from_result(env, listen((int)to_integer(env, args[0], -1), (int)to_integer(env, args[1], SOMAXCONN)));
}

void export_sockets(napi_env env, napi_value exports) {
  export_function(env, exports, "bindUnix", bind_unix);
  export_function(env, exports, "connectUnix", connect_unix);
  export_function(env, exports, "bindDatagrams", bind_datagrams);
  export_function(env, exports, "receiveDatagram", receive_datagram);
  export_function(env, exports, "peerPid", peer_pid);
  export_function(env, exports, "bindInet", bind_inet);
  export_function(env, exports, "listen", start_listening);
}
