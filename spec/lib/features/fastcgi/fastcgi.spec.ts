import { once } from 'node:events';
import { existsSync, readlinkSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { section, startDaemon, testAsRoot } from '../../../support/daemon';
import { upgrade } from '../../../support/handover';
import { onCleanup, scratch } from '../../../support/scratch';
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

test.each(['a file', "an orphan's socket"])('the socket takes the place of %s', async (leftover) => {
  const files = scratch();
  const orphan = createServer();
  onCleanup(() => orphan.close());
  if (leftover === 'a file') files.write('f.sock', 'stale');
  else await once(orphan.listen(files.path('f.sock')), 'listening');
  const daemon = await startDaemon([fastcgi({ startretries: 0, socket_mode: '0640' })], { files });
  await daemon.reaches('f', 'RUNNING');
  expect(statSync(files.path('f.sock')).mode).toBe(0o140640);
});

test('a socket whose file is gone comes back, and the running processes are restarted onto it', async () => {
  const daemon = await startDaemon([fastcgi({ numprocs: 3, process_name: 'f%(process_num)d' })]);
  const socketOf = async (name) => readlinkSync(`/proc/${(await daemon.reaches(name, 'RUNNING')).pid}/fd/0`);
  const lost = await socketOf('f:f0');
  await daemon.reaches('f:f2', 'RUNNING');
  await daemon.call('stopProcess', 'f:f2');
  await upgrade(daemon);
  rmSync(daemon.path('f.sock'));
  await until(async () => (await socketOf('f:f0')) !== lost && (await socketOf('f:f1')) === (await socketOf('f:f0')));
  expect(statSync(daemon.path('f.sock')).isSocket()).toBe(true);
  expect((await daemon.info('f:f2')).statename).toBe('STOPPED');
  await daemon.call('stopProcessGroup', 'f');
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
