import { execFileSync } from 'node:child_process';
import { program, run, startDaemon } from '../support/daemon';
import { scratch } from '../support/scratch';
import { until } from '../support/until';

// Node has no datagram sockets in the unix domain.
const RECEIVER = `
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
int main(int count, char **words) {
  struct sockaddr_un address = {AF_UNIX};
  strcpy(address.sun_path, words[1]);
  if (words[1][0] == '@') address.sun_path[0] = 0;
  int fd = socket(AF_UNIX, SOCK_DGRAM, 0);
  if (bind(fd, (void *)&address, offsetof(struct sockaddr_un, sun_path) + strlen(words[1])) < 0) return 1;
  char text[256] = "bound";
  for (long length = 5; length >= 0; length = recv(fd, text, sizeof text, 0)) dprintf(1, "%.*s;", (int)length, text);
}`;

async function underSystemd(sections, prefix = '') {
  const files = scratch();
  const address = prefix + files.path('notify');
  execFileSync('cc', [files.write('receiver.c', RECEIVER), '-o', files.path('receiver')]);
  const receiver = run(files.path('receiver'), [address]);
  await until(() => receiver.stdout);
  const daemon = await startDaemon(sections, { files, env: { NOTIFY_SOCKET: address } });
  const messages = () => receiver.stdout.split(';').slice(1, -1);
  const heard = (count) => until(() => messages().length >= count && messages(), `${count} notifications`);
  return Object.assign(daemon, { address, heard, ready: `READY=1\nMAINPID=${daemon.pid}` });
}

const RELOADING = expect.stringMatching(/^RELOADING=1\nMONOTONIC_USEC=\d+$/);

test.each([
  ['a path', ''],
  ['an abstract address', '@'],
])('start, reload and stop are announced to %s', async (_, prefix) => {
  const daemon = await underSystemd([program('a')], prefix);
  await daemon.heard(1);
  daemon.child.kill('SIGHUP');
  await daemon.heard(3);
  daemon.child.kill('SIGTERM');
  expect(await daemon.heard(4)).toEqual([daemon.ready, RELOADING, daemon.ready, 'STOPPING=1']);
});

test('a reload that is refused ends in READY too', async () => {
  const daemon = await underSystemd([]);
  daemon.write('supervisord.conf', 'broken');
  daemon.child.kill('SIGHUP');
  expect(await daemon.heard(3)).toEqual([daemon.ready, RELOADING, daemon.ready]);
});

test('only programs that ask for the socket see it, and it outlasts an upgrade', async () => {
  const shows = (name, environment) =>
    program(name, `sh -c 'echo "[$NOTIFY_SOCKET]"; exec sleep 600'`, { stdout_logfile: `@DIR@/${name}`, environment });
  const daemon = await underSystemd([shows('plain'), shows('asks', 'NOTIFY_SOCKET="%(ENV_NOTIFY_SOCKET)s"')]);
  await daemon.logged('[]\n', 'plain');
  await daemon.logged(`[${daemon.address}]\n`, 'asks');
  expect(await daemon.ctl('upgrade')).toMatchObject({ code: 0 });
  await daemon.ctl('restart', 'plain');
  await daemon.logged('[]\n[]\n', 'plain');
  daemon.child.kill('SIGTERM');
  expect(await daemon.heard(3)).toEqual([daemon.ready, daemon.ready, 'STOPPING=1']);
});

test('a socket that nobody has bound costs only a warning', async () => {
  const files = scratch();
  const daemon = await startDaemon([program('a')], { files, env: { NOTIFY_SOCKET: files.path('none') } });
  await daemon.logged(/WARN cannot notify systemd at \S+none: ENOENT/);
  await daemon.reaches('a', 'RUNNING');
});
