import { childrenOf, control, program, section, startDaemon } from '../../support/daemon';
import { kill, succession, upgrade } from '../../support/handover';
import { until } from '../../support/until';
import { allRunning, apply, changeIs, commandOf, edit, gate, pids, pool, sh, slowToStop, steps } from './support';

const STATEDIR = { supervisord: { statedir: '@DIR@/state' } };
const NEVER_READY = { ready_check: 'test -e @DIR@/ready' };

/** An apply of `w` that is waiting for w0, until the file `ready` exists. */
async function duringApply(others = [], keys = {}) {
  const daemon = await startDaemon([pool(2, 'sleep 600', keys), ...others]);
  await until(async () => (await pids(daemon)).w1);
  edit(daemon, [pool(2, 'sleep 601', { ...keys, ...NEVER_READY }), ...others]);
  const applying = apply(daemon, { groups: ['w'] });
  await until(async () => (await daemon.info('w:w0')).description.includes('ready_check'));
  return { daemon, applying };
}

test('a change that overlaps waits, and one that shares nothing does not', async () => {
  const { daemon, applying } = await duringApply([program('a')]);
  const restarting = daemon.call('extended.restart', ['w:w1'], 'second');
  await changeIs(daemon, 'second', 'waiting');
  expect(await daemon.call('extended.restart', ['a'])).toMatchObject({ state: 'done' });
  edit(daemon, [pool(2, 'sleep 602'), program('a', 'sleep 601')]);
  expect(await daemon.call('extended.update', ['a'])).toMatchObject({ state: 'done' });
  daemon.write('ready', '');
  const [applied, restarted] = await Promise.all([applying, restarting]);
  expect(restarted.steps[0].time).toBeGreaterThanOrEqual(applied.steps.at(-1).time);
  expect(await commandOf(daemon, 'w:w1')).toBe('sleep 601');
});

test('an apply that waits is planned in its turn', async () => {
  const { daemon } = await duringApply();
  edit(daemon, [pool(2)]);
  const reverting = apply(daemon, { id: 'revert' });
  await changeIs(daemon, 'revert', 'waiting');
  daemon.write('ready', '');
  expect(steps(await reverting)).toEqual(['stop w:w0', 'start w:w0', 'stop w:w1', 'start w:w1']);
});

test.each([
  ['stopProcess', 'w:w0'],
  ['stopProcess', 'w:w1'],
  ['stopProcess', 'db'],
  ['stopProcessGroup', 'w'],
])('%s %s gets through, and cancels the apply without a rollback', async (method, name) => {
  const { daemon, applying } = await duringApply([program('db')], { depends_on: 'db' });
  await daemon.call(method, name);
  expect(await applying).toMatchObject({ state: 'cancelled', cause: expect.stringContaining('was stopped') });
  expect(await daemon.info(name === 'w' ? 'w:w0' : name)).toMatchObject({ statename: 'STOPPED' });
  expect([await commandOf(daemon, 'w:w0'), await commandOf(daemon, 'w:w1')]).toEqual(['sleep 601', 'sleep 600']);
});

test('a stop of what is stopped already cancels nothing', async () => {
  const daemon = await startDaemon([pool(2)]);
  await daemon.call('stopProcess', 'w:w1');
  edit(daemon, [pool(2, 'sleep 601', NEVER_READY)]);
  const applying = apply(daemon);
  await daemon.reaches('w:w0', 'STARTING');
  await expect(daemon.call('stopProcess', 'w:w1')).rejects.toThrow('NOT_RUNNING');
  daemon.write('ready', '');
  expect(await applying).toMatchObject({ state: 'done' });
});

test('a stop calls off a start that is waiting for its turn', async () => {
  const daemon = await startDaemon([slowToStop('a', 'go'), program('b'), section('group:g', { programs: 'a,b' })]);
  await allRunning(daemon);
  const restarting = daemon.call('extended.restart', ['g:*']);
  await daemon.reaches('g:a', 'STOPPING');
  const second = daemon.call('extended.restart', ['g:b'], 'second');
  await changeIs(daemon, 'second', 'waiting');
  expect(await daemon.call('stopProcess', 'g:b')).toBe(true);
  daemon.write('go', '');
  await Promise.all([restarting, second]);
  expect(await pids(daemon)).toEqual({ a: expect.any(Number), b: 0 });
  expect(await daemon.info('g:a')).toMatchObject({ statename: 'RUNNING' });
});

test('a reload waits for an apply, and holds up no start meanwhile, and a shutdown does not wait', async () => {
  const { daemon, applying } = await duringApply([program('a', 'sleep 600', { autostart: false })]);
  const reloading = daemon.call('restart');
  await daemon.logged('the reload waits for an earlier apply to end');
  expect(await daemon.call('startProcess', 'a')).toBe(true);
  daemon.write('ready', '');
  expect(await applying).toMatchObject({ state: 'done' });
  await reloading;

  const other = await duringApply();
  const waiting = other.daemon.call('extended.restart', ['w:*'], 'second').catch(String);
  await changeIs(other.daemon, 'second', 'waiting');
  await other.daemon.call('shutdown');
  expect(await other.applying).toMatchObject({ state: 'cancelled', cause: 'the daemon is shutting down' });
  expect(await waiting).toContain('SHUTDOWN_STATE');
  expect(await other.daemon.exited).toBe(0);
});

test('enable beside scale leaves no child that status does not list', async () => {
  const daemon = await startDaemon([pool(2)], STATEDIR);
  for (let round = 0; round < 5; round++) {
    await daemon.call('extended.scale', 'w', 2);
    await daemon.call('extended.disable', 'w');
    await Promise.all([daemon.call('extended.scale', 'w', 1), daemon.call('extended.enable', 'w')]);
    expect(childrenOf(daemon.pid)).toEqual(Object.values(await pids(daemon)));
  }
});

test('a disable beside a reload holds or is refused', async () => {
  const daemon = await startDaemon([program('a')], STATEDIR);
  for (let round = 1; round <= 5; round++) {
    const [disabling] = await Promise.allSettled([daemon.call('extended.disable', 'a'), daemon.call('restart')]);
    await until(() => daemon.read('supervisord.log').split('supervisord started').length > round + 1);
    const { statename } = await until(() => daemon.info('a'));
    expect(statename).toBe(disabling.status === 'fulfilled' ? 'STOPPED' : 'RUNNING');
    await daemon.call('extended.enable', 'a');
  }
});

test('a call whose client has gone holds up no upgrade, which leaves a stopped dependency stopped', async () => {
  const daemon = await startDaemon([
    program('db', 'sleep 600', { startsecs: 600 }),
    program('app', 'sleep 600', { depends_on: 'db', autostart: false }),
  ]);
  const client = control(daemon.files);
  const abandoned = client.call('startProcess', 'app').catch(() => 'gone');
  await daemon.reaches('app', 'STARTING');
  client.client.close();
  expect(await abandoned).toBe('gone');
  await daemon.call('stopProcess', 'db');
  await upgrade(daemon);
  expect(await daemon.info('app')).toMatchObject({ description: 'waiting for db' });
  expect(await daemon.info('db')).toMatchObject({ statename: 'STOPPED' });
});

test('a start of several whose client has gone gives its remaining commands before an upgrade', async () => {
  const manual = { autostart: false, startsecs: 600 };
  const daemon = await startDaemon([program('a', 'sleep 600', manual), program('b', 'sleep 600', manual)]);
  const client = control(daemon.files);
  const abandoned = client.call('extended.start', ['a', 'b']).catch(() => 'gone');
  await daemon.reaches('a', 'STARTING');
  client.client.close();
  expect(await abandoned).toBe('gone');
  await upgrade(daemon);
  expect(await daemon.info('b')).toMatchObject({ statename: 'STARTING' });
});

test('a dependent does not wait for a process that is being scaled away', async () => {
  const daemon = await startDaemon([
    pool(2, 'sleep 600', { post_stop_hook: sh('until [ -e go ]; do sleep 0.02; done') }),
    program('app', 'sleep 600', { depends_on: 'w' }),
  ]);
  const { pid } = await daemon.reaches('app', 'RUNNING');
  const scaling = daemon.call('extended.scale', 'w', 1);
  await daemon.reaches('w:w1', 'STOPPED');
  process.kill(pid, 'SIGKILL');
  await until(async () => ![0, pid].includes((await pids(daemon)).app));
  daemon.write('go', '');
  await scaling;
});

test('an apply waits for an earlier one of what it needs', async () => {
  const sections = (version, job) => [
    program('app', `sleep 60${version}`, { depends_on: 'job' }),
    program('job', job, { oneshot: true }),
  ];
  const daemon = await startDaemon(sections(0, 'true'));
  const { pid } = await daemon.reaches('app', 'RUNNING');
  edit(daemon, sections(1, sh(gate('go'))));
  const first = apply(daemon, { groups: ['job'] });
  await daemon.reaches('job', 'RUNNING');
  const second = apply(daemon, { groups: ['app'], id: 'second' });
  await changeIs(daemon, 'second', 'waiting');
  expect(await daemon.info('app')).toMatchObject({ pid });
  daemon.write('go', '');
  expect(await Promise.all([first, second])).toMatchObject([{ state: 'done' }, { state: 'done' }]);
});

test('the next daemon finishes a restart whose daemon was killed', async () => {
  const { start } = succession();
  const sections = [slowToStop('a', 'go')];
  const first = await start(sections);
  const { pid } = await first.reaches('a', 'RUNNING');
  const restarting = first.call('extended.restart', ['a']).catch(() => 'cut off');
  await first.reaches('a', 'STOPPING');
  await kill(first);
  expect(await restarting).toBe('cut off');
  const second = await start(sections);
  second.write('go', '');
  expect((await second.reaches('a', 'RUNNING')).pid).not.toBe(pid);
});
