import { createServer } from 'node:net';
import { configure, freePort, program, section, startDaemon } from '../support/daemon';
import { onCleanup } from '../support/scratch';
import { until } from '../support/until';
import { until } from '../support/until';
import { httpRequest, rpcRequest, wire } from '../support/wire';

const plugin = (factory) => section('rpcinterface:x', { 'supervisor.rpcinterface_factory': factory });

test.each([
  ['a program without a command', ['[program:b]\n'], {}, /does not specify a command[^]*supervisord.conf:\d+/],
  ['a Python plug-in', [plugin('multivisor.rpc:make_rpc_interface')], {}, /Python code, it cannot load/],
  ['a log that cannot be opened', [], { logfile: '@DIR@' }, /Cannot open the logfile .*EISDIR/],
  ['a socket that cannot be made', [section('unix_http_server:b', { file: '/no/such/s' })], {}, /ENOENT/],
])(
  '%s leaves everything running at reload and SIGHUP, and the caller is told',
  async (_, sections, supervisord, why) => {
    const daemon = await startDaemon([program('a')]);
    const { pid } = await daemon.info('a');
    configure(daemon, [program('a'), ...sections], { supervisord });
    await expect(daemon.call('restart')).rejects.toThrow(why);
    process.kill(daemon.pid, 'SIGHUP');
    await daemon.logged(/received SIGHUP.*\n.* CRIT not restarting/);
    expect(await daemon.info('a')).toMatchObject({ pid, statename: 'RUNNING' });
  },
);

test('supervisorctl reload and reread fail on a broken config', async () => {
  const daemon = await startDaemon([program('a')]);
  configure(daemon, ['[program:b]\n']);
  for (const action of ['reload', 'reread']) {
    const { code, stdout } = await daemon.ctl(action);
    expect([code !== 0, stdout]).toEqual([true, expect.stringContaining('does not specify a command')]);
  }
});

test('reread warns of a misspelt key, once', async () => {
  const daemon = await startDaemon([]);
  configure(daemon, [program('a', 'true', { autorestrat: true })]);
  await daemon.call('reloadConfig');
  await daemon.call('reloadConfig');
  expect((await daemon.call('readLog', 0, 0)).match(/Did you mean autorestart/g)).toHaveLength(1);
});

test('a port that is taken refuses the reload', async () => {
  const port = await freePort();
  const other = createServer().listen(port, '127.0.0.1');
  onCleanup(() => other.close());
  const daemon = await startDaemon([program('a')]);
  configure(daemon, [section('inet_http_server', { port: `127.0.0.1:${port}` })]);
  await expect(daemon.call('restart')).rejects.toThrow('already listening');
  expect((await daemon.info('a')).statename).toBe('RUNNING');
});

test('a reload keeps connections open, and applies a new password to them', async () => {
  const daemon = await startDaemon([program('a')]);
  const connection = wire(daemon.path('supervisor.sock'));
  expect(await connection.status(rpcRequest('getState'))).toBe(200);
  configure(daemon, [program('b')], { server: { username: 'u', password: 'p' } });
  await daemon.call('restart');
  await daemon.logged("spawned: 'b'");
  expect(await connection.status(rpcRequest('getState'))).toBe(401);
});

test('a reload ends a log stream, which may no longer be allowed', async () => {
  const daemon = await startDaemon([]);
  const stream = wire(daemon.path('supervisor.sock'));
  expect(await stream.status(httpRequest('GET /mainlogtail'))).toBe(200);
  await daemon.call('restart');
  await until(() => stream.closed);
});

test('a SIGTERM during a reload ends the daemon, and starts nothing more', async () => {
  const stubborn = `sh -c "trap '' TERM; echo up; until [ -e go ]; do sleep 0.05; done"`;
  const daemon = await startDaemon([program('a', stubborn, { stdout_logfile: '@DIR@/out', stopwaitsecs: 600 })]);
  await daemon.logged('up', 'out');
  await daemon.call('restart');
  process.kill(daemon.pid, 'SIGTERM');
  await daemon.logged('received SIGTERM');
  daemon.write('go', '');
  expect(await daemon.exited).toBe(0);
  expect(daemon.read('supervisord.log').match(/spawned/g)).toHaveLength(1);
});

test('the SIGHUPs that come during a reload make one more, with the config as it is by then', async () => {
  const stubborn = `sh -c "trap '' TERM; echo up; until [ -e go ]; do sleep 0.05; done"`;
  const daemon = await startDaemon([program('a', stubborn, { stdout_logfile: '@DIR@/out', stopwaitsecs: 600 })]);
  const count = (pattern) => daemon.read('supervisord.log').match(pattern)?.length;
  await daemon.logged('up', 'out');
  await daemon.call('restart');
  for (let sent = 1; sent <= 3; sent++) {
    process.kill(daemon.pid, 'SIGHUP');
    await until(() => count(/received SIGHUP/g) === sent);
  }
  configure(daemon, [program('b')]);
  daemon.write('go', '');
  // A reread takes its turn after all restarts.
  await until(() => daemon.call('reloadConfig'));
  await daemon.call('shutdown');
  await daemon.exited;
  expect([count(/supervisord started/g), count(/spawned: 'b'/g)]).toEqual([3, 1]);
});
