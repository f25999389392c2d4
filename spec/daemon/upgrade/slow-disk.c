// A busy disk: each write to a regular file takes a fifth of a second.
#define _GNU_SOURCE
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

static void delay(int fd) {
  struct stat file;
  if (fstat(fd, &file) == 0 && S_ISREG(file.st_mode) && file.st_nlink > 0) usleep(200000);
}

ssize_t write(int fd, const void *data, size_t size) {
  delay(fd);
  return syscall(SYS_write, fd, data, size);
}

ssize_t writev(int fd, const struct iovec *pieces, int count) {
  delay(fd);
  return syscall(SYS_writev, fd, pieces, count);
}
