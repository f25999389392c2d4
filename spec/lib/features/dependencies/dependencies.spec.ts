import { configure, program, section, startDaemon } from '../../../support/daemon';
import { until } from '../../../support/until';
import { gate, lines, service, sh } from '../support';

const MANUAL = { autostart: false };
const stops = (daemon) => lines(daemon.read('order')).filter((line) => line.startsWith('stop'));

test('waits for a service to be RUNNING and a job to finish, and says so', async () => {
  const daemon = await startDaemon([
    program('web', 'sleep 600', { depends_on: 'db, migrate', priority: 1 }),
    program('db', 'sleep 600', { ready_check: 'test -e @DIR@/db-up' }),
    program('migrate', sh(gate('migrated')), { oneshot: true }),
  ]);
  const waiting = { statename: 'STARTING', pid: 0 };
  expect(await daemon.info('web')).toMatchObject({ ...waiting, description: 'waiting for db, migrate' });
  daemon.write('db-up', '');
  await until(async () => (await daemon.info('web')).description === 'waiting for migrate');
  daemon.write('migrated', '');
  expect((await daemon.reaches('web', 'RUNNING')).description).not.toContain('waiting');
});

test('a start by hand starts what it needs, but does not repeat what has exited as expected', async () => {
  const daemon = await startDaemon([
    program('setup', sh('echo ran >> runs'), { autorestart: false }),
    program('a', 'sleep 600', MANUAL),
    program('b', 'sleep 600', { ...MANUAL, depends_on: 'a' }),
    section('group:backend', { programs: 'b' }),
    program('web', 'sleep 600', { ...MANUAL, depends_on: 'backend, setup' }),
  ]);
  await daemon.reaches('setup', 'EXITED');
  await daemon.call('startProcess', 'web');
  expect(await daemon.info('a')).toMatchObject({ statename: 'RUNNING' });
  expect(daemon.read('runs')).toBe('ran\n');
});

test('a service that has exited with 0 is started again for what needs it', async () => {
  const daemon = await startDaemon([
    program('db', sh(`${gate('quit')}; rm quit`), { startsecs: 1 }),
    program('web', 'sleep 600', { ...MANUAL, depends_on: 'db' }),
  ]);
  await daemon.reaches('db', 'RUNNING');
  daemon.write('quit', '');
  await daemon.reaches('db', 'EXITED');
  await daemon.call('startProcess', 'web');
  expect(await daemon.info('db')).toMatchObject({ statename: 'RUNNING' });
});

test.each([
  ['FATAL', 0],
  ['BACKOFF', 100],
])('a dependency that exits too quickly with an expected code is met when %s', async (_, startretries) => {
  const daemon = await startDaemon([
    program('optional', sh('exit 2'), { startsecs: 600, exitcodes: 2, startretries, restartpause: 600 }),
    program('web', 'sleep 600', { depends_on: 'optional' }),
  ]);
  await daemon.reaches('web', 'RUNNING');
  expect(await daemon.ctl('restart', 'web')).toMatchObject({ code: 0 });
});

test('an earlier expected exit does not make up for a start that failed', async () => {
  const daemon = await startDaemon([
    program('job', 'true', { startsecs: 600, startretries: 0, pre_start_hook: 'mkdir @DIR@/once' }),
    program('web', 'sleep 600', { ...MANUAL, depends_on: 'job' }),
  ]);
  await daemon.reaches('job', 'FATAL');
  await daemon.ctl('start', 'job');
  expect(await daemon.ctl('start', 'web')).toMatchObject({ code: 7 });
  expect((await daemon.info('web')).description).toBe('dependency job is FATAL');
});

test.each([false, 'unexpected'])(
  'a crash waits for nothing that has exited, with autorestart=%s',
  async (autorestart) => {
    const daemon = await startDaemon([
      program('setup', sh(`echo ran >> runs; ${gate('done')}`), { startsecs: 1, autorestart }),
      program('web', 'sleep 600', { depends_on: 'setup' }),
    ]);
    const { pid } = await daemon.reaches('web', 'RUNNING');
    daemon.write('done', '');
    await daemon.reaches('setup', 'EXITED');
    process.kill(pid);
    await until(async () => ![0, pid].includes((await daemon.info('web')).pid));
    if (!autorestart) await daemon.ctl('restart', 'web');
    expect(daemon.read('runs')).toBe('ran\n');
  },
);

test('unknown names and cycles keep nothing from starting', async () => {
  const daemon = await startDaemon([
    program('a', 'sleep 600', { depends_on: 'b, gone' }),
    program('b', 'sleep 600', { depends_on: 'a, b' }),
  ]);
  await daemon.reaches('a', 'RUNNING');
  await daemon.reaches('b', 'RUNNING');
  await daemon.logged('unknown program or group gone');
  expect(await daemon.call('reloadConfig')).toEqual([[[], [], []]]);
});

test('disabling a stopped dependency ends the wait for it', async () => {
  const daemon = await startDaemon([program('db'), program('web', 'sleep 600', { depends_on: 'db' })]);
  const { pid } = await daemon.reaches('web', 'RUNNING');
  await daemon.call('stopProcess', 'db');
  process.kill(pid);
  await until(async () => (await daemon.info('web')).description === 'waiting for db');
  await daemon.client.disable('db');
  expect((await daemon.reaches('web', 'FATAL')).description).toBe('dependency db is disabled');
});

test('a failed dependency is the reason in status, and is tried again by a later start', async () => {
  const daemon = await startDaemon([
    program('job', sh('test -e mended'), { oneshot: true }),
    program('api', 'sleep 600', { depends_on: 'job' }),
    program('web', 'sleep 600', { depends_on: 'api' }),
  ]);
  expect((await daemon.reaches('web', 'FATAL')).description).toBe('dependency api is FATAL');
  expect((await daemon.info('api')).description).toBe('dependency job failed (exit status 1)');
  daemon.write('mended', '');
  await daemon.call('startProcess', 'web');
  await daemon.client.disable('api');
  expect((await daemon.ctl('restart', 'web')).code).toBe(7);
  expect((await daemon.info('web')).description).toBe('dependency api is disabled');
});

test('a restart after a crash waits for a stopped dependency, and can be cancelled', async () => {
  const daemon = await startDaemon([program('db'), program('web', 'sleep 600', { depends_on: 'db' })]);
  const { pid } = await daemon.reaches('web', 'RUNNING');
  await daemon.call('stopProcess', 'db');
  process.kill(pid);
  await until(async () => (await daemon.info('web')).description === 'waiting for db');
  expect(await daemon.info('db')).toMatchObject({ statename: 'STOPPED' });
  await daemon.call('stopProcess', 'web');
  await daemon.call('startProcess', 'db');
  expect(await daemon.info('web')).toMatchObject({
    statename: 'STOPPED',
    description: expect.not.stringContaining('db'),
  });
});

test.each(['shutdown', 'stopAllProcesses'])('%s goes in reverse, whatever the priorities', async (method) => {
  const daemon = await startDaemon([
    program('web', service('web', 'sleep 0.4'), { depends_on: 'api', priority: 1 }),
    program('api', service('api', 'sleep 0.2'), { depends_on: 'db', priority: 2 }),
    program('db', service('db'), { priority: 3 }),
  ]);
  await until(() => lines(daemon.read('order')).length === 3);
  await daemon.call(method);
  await until(() => stops(daemon).length === 3);
  expect(stops(daemon)).toEqual(['stop web', 'stop api', 'stop db']);
});

test('update may add a program before what it needs, or leave a cycle among the running groups', async () => {
  const daemon = await startDaemon([program('plain')]);
  configure(daemon.files, [program('a', 'sleep 600', { depends_on: 'z' }), program('z', 'sleep 600', MANUAL)]);
  await daemon.ctl('update', 'a');
  expect(await daemon.info('a')).toMatchObject({ description: 'waiting for z (not in use)' });
  await daemon.ctl('update');
  await daemon.reaches('a', 'RUNNING');
  configure(daemon.files, [program('a'), program('z', 'sleep 600', { depends_on: 'a' })]);
  await daemon.ctl('update', 'z');
  await daemon.reaches('z', 'RUNNING');
  expect(await daemon.call('stopAllProcesses')).toHaveLength(2);
});
