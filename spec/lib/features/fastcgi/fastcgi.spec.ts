import { existsSync, readlinkSync, statSync } from 'node:fs';
import { section, startDaemon, testAsRoot } from '../../../support/daemon';
import { until } from '../../../support/until';

const fastcgi = (keys) =>
  section('fcgi-program:f', { command: 'sleep 600', socket: 'unix://@DIR@/f.sock', startsecs: 0, ...keys });

test('the socket stays bound across a crash, and goes with the last stop', async () => {
  const daemon = await startDaemon([fastcgi()]);
  const { pid } = await daemon.info('f');
  const socket = readlinkSync(`/proc/${pid}/fd/0`);
  process.kill(pid, 'SIGKILL');
  const next = await until(async () => [(await daemon.info('f')).pid].find((found) => found && found !== pid));
  expect([socket.startsWith('socket:'), readlinkSync(`/proc/${next}/fd/0`)]).toEqual([true, socket]);
  await daemon.call('stopProcess', 'f');
  expect(existsSync(daemon.path('f.sock'))).toBe(false);
});

testAsRoot('the socket has the owner and mode asked for', async () => {
  const daemon = await startDaemon([fastcgi({ socket_owner: 'nobody', socket_mode: '0660' })]);
  expect(statSync(daemon.path('f.sock'))).toMatchObject({ uid: 65534, mode: 0o140660 });
});

test('a socket that cannot be made fails the start of that program only', async () => {
  const daemon = await startDaemon([fastcgi({ socket: 'unix:///no/such/f.sock', startretries: 0 })]);
  expect((await daemon.reaches('f', 'FATAL')).spawnerr).toMatch(/^Could not create FastCGI socket .*ENOENT/);
});
