// send MESSAGE: sends it to NOTIFY_SOCKET, and then a barrier, for which it waits as systemd-notify does.
// send MESSAGE exit: only sends it.
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

int main(int argc, char **argv) {
  const char *name = getenv("NOTIFY_SOCKET");
  if (argc < 2 || !name || name[0] != '@') return 2;
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  strcpy(address.sun_path + 1, name + 1);
  int fd = socket(AF_UNIX, SOCK_DGRAM, 0), barrier[2];
  if (connect(fd, (struct sockaddr *)&address, offsetof(struct sockaddr_un, sun_path) + strlen(name)) < 0) return 3;
  if (write(fd, argv[1], strlen(argv[1])) < 0) return 4;
  if (argc > 2) return 0;

  if (pipe(barrier) < 0) return 5;
  _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))] = {0};
  struct iovec text = {"BARRIER=1", 9};
  struct msghdr message = {.msg_iov = &text, .msg_iovlen = 1, .msg_control = control, .msg_controllen = sizeof control};
  struct cmsghdr *header = CMSG_FIRSTHDR(&message);
  *header = (struct cmsghdr){.cmsg_len = CMSG_LEN(sizeof(int)), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
  memcpy(CMSG_DATA(header), &barrier[1], sizeof(int));
  if (sendmsg(fd, &message, 0) < 0) return 6;
  close(barrier[1]);
  return (int)read(barrier[0], control, 1);
}
