import { program, section, startDaemon } from '../../support/daemon';
import { upgrade } from '../../support/handover';
import { until } from '../../support/until';
import {
  allRunning,
  apply,
  commandOf,
  edit,
  gate,
  order,
  pendingGroups,
  pids,
  planned,
  pool,
  sh,
  steps,
} from './support';

const CHECKED = { ready_check: 'log:up' };
const GOOD = sh('echo up; exec sleep 600');
const BAD = sh('echo loading; echo no such table >&2; exit 3');
/** Only this process of a pool fails. */
const failingAt = (number) => `sh -c 'test %(process_num)d = ${number} && exit 3; echo up; exec sleep 601'`;

test.each([
  ['w:w0', [pool(2, 'slep 600')]],
  ['renamed', [program('renamed', 'slep 600')]],
])('a command that is not there stops nothing: %s', async (name, sections) => {
  const daemon = await startDaemon([pool(2)]);
  const before = await pids(daemon);
  edit(daemon, sections);
  expect(await apply(daemon)).toMatchObject({ state: 'rolled back', cause: `${name}: can't find command 'slep'` });
  expect(await pids(daemon)).toEqual(before);
});

test('gives the cause and the last lines, and the rest of the pool keeps its pids', async () => {
  const daemon = await startDaemon([pool(3, GOOD, CHECKED)]);
  await allRunning(daemon);
  const before = await pids(daemon);
  edit(daemon, [pool(3, BAD, { ...CHECKED, redirect_stderr: true })]);
  const report = await apply(daemon);
  expect(report).toMatchObject({
    state: 'rolled back',
    cause: 'w:w0: it exited too quickly (exit status 3)',
    lines: ['loading', 'no such table'],
  });
  expect(await pids(daemon)).toMatchObject({ w1: before.w1, w2: before.w2 });
  expect(await daemon.info('w:w0')).toMatchObject({ statename: 'RUNNING' });
  expect(await daemon.call('readProcessStdoutLog', 'w:w0', 0, 0)).toContain('no such table');
  expect(await pendingGroups(daemon)).toEqual(['w']);
});

test('puts back all that it changed, what is down first', async () => {
  const old = [pool(3, GOOD, CHECKED), program('a'), program('gone')];
  const daemon = await startDaemon(old);
  await allRunning(daemon);
  edit(daemon, [pool(3, failingAt(1), CHECKED), program('a', 'sleep 600', { stopwaitsecs: 1 }), program('new')]);
  expect(steps(await apply(daemon)).filter((step) => step.startsWith('undo'))).toEqual(
    [
      'stop w:w1',
      'start w:w1',
      'stop w:w0',
      'start w:w0',
      'stop new',
      'remove new',
      'add gone',
      'start gone',
      'change a',
    ].map((step) => `undo: ${step}`),
  );
  await allRunning(daemon);
  edit(daemon, old);
  expect([await planned(daemon), await pendingGroups(daemon)]).toEqual([[], []]);
});

test('a process that crashes after it was ready fails the apply too', async () => {
  const daemon = await startDaemon([pool(2)]);
  const command = sh('echo up; exec sleep 601');
  edit(daemon, [pool(2, command, { ready_check: 'test %(process_num)d = 0' })]);
  const applying = apply(daemon);
  await until(async () => (await daemon.info('w:w1')).description.includes('ready_check'));
  process.kill((await pids(daemon)).w0, 'SIGKILL');
  expect(await applying).toMatchObject({ state: 'rolled back', cause: 'w:w0: it exited (terminated by SIGKILL)' });
  expect([await commandOf(daemon, 'w:w0'), await commandOf(daemon, 'w:w1')]).toEqual(['sleep 600', 'sleep 600']);
});

test('a job that has run is not undone, and its old form does not run again', async () => {
  const sections = (version, command) => [
    program('app', command, { ...CHECKED, depends_on: 'migrate' }),
    program('migrate', sh(`echo v${version} >> order`), { oneshot: true }),
  ];
  const daemon = await startDaemon(sections(1, GOOD));
  await daemon.reaches('app', 'RUNNING');
  edit(daemon, sections(2, BAD));
  expect(await apply(daemon)).toMatchObject({
    state: 'rolled back',
    notes: [
      'the job migrate has run, and that cannot be undone',
      expect.stringContaining('still has the new settings'),
    ],
  });
  expect(await daemon.info('app')).toMatchObject({ statename: 'RUNNING' });
  expect(order(daemon)).toEqual(['v1', 'v2']);
});

test('a job that fails does not fail an old process that crashed meanwhile', async () => {
  const sections = (command) => [
    program('app', 'sleep 600', { depends_on: 'migrate' }),
    program('migrate', command, { oneshot: true }),
  ];
  const daemon = await startDaemon(sections('true'));
  const { pid } = await daemon.reaches('app', 'RUNNING');
  edit(daemon, sections(sh(`${gate('fail')}; exit 1`)));
  const applying = apply(daemon);
  await daemon.reaches('migrate', 'RUNNING');
  process.kill(pid, 'SIGKILL');
  await daemon.reaches('app', 'STARTING');
  daemon.write('fail', '');
  expect(await applying).toMatchObject({ state: 'rolled back', cause: 'migrate: it exited (exit status 1)' });
  await daemon.reaches('app', 'RUNNING');
});

test('an essential program gets its old settings back, and the daemon stays up', async () => {
  const keys = { ...CHECKED, essential: true, startretries: 0 };
  const daemon = await startDaemon([program('a', GOOD, keys)]);
  await allRunning(daemon);
  edit(daemon, [program('a', BAD, keys)]);
  expect(await apply(daemon)).toMatchObject({ state: 'rolled back' });
  expect(await daemon.info('a')).toMatchObject({ statename: 'RUNNING' });
});

test('keeps a program scaled, though the failed config had another numprocs', async () => {
  const daemon = await startDaemon([pool(1, GOOD, CHECKED)]);
  await daemon.call('extended.scale', 'w', 2);
  await allRunning(daemon);
  edit(daemon, [pool(3, BAD, CHECKED)]);
  await apply(daemon);
  edit(daemon, [pool(1, GOOD, CHECKED)]);
  await daemon.call('restart');
  await daemon.logged(/supervisord started[^]*supervisord started/);
  await until(async () => Object.keys(await pids(daemon)).join() === 'w0,w1');
});

test('a group that was made anew comes back whole', async () => {
  const listener = (command, events, startsecs) =>
    section('eventlistener:l', { command, events, numprocs: 2, process_name: 'l%(process_num)d', startsecs });
  const old = [listener('sleep 600', 'TICK_60', 0)];
  const daemon = await startDaemon(old);
  await allRunning(daemon);
  edit(daemon, [listener(failingAt(1), 'TICK_5', 600)]);
  expect(await apply(daemon)).toMatchObject({ state: 'rolled back' });
  await allRunning(daemon);
  edit(daemon, old);
  expect(await pendingGroups(daemon)).toEqual([]);
});

test('says so if the old settings fail too', async () => {
  const daemon = await startDaemon([program('a', sh('test -e broken && exit 1; echo up; exec sleep 600'), CHECKED)]);
  await allRunning(daemon);
  daemon.write('broken', '');
  edit(daemon, [program('a', BAD, CHECKED)]);
  expect((await apply(daemon)).notes[0]).toContain('a failed in the rollback');
});

test('without a rollback it stops there, and what is half applied shows against either config', async () => {
  const old = [pool(3, GOOD, CHECKED)];
  const daemon = await startDaemon(old);
  await allRunning(daemon);
  edit(daemon, [pool(3, failingAt(1), { ...CHECKED, startretries: 0 })]);
  expect(await apply(daemon, { rollback: false })).toMatchObject({ state: 'failed' });
  await expect(daemon.call('extended.scale', 'w', 4)).rejects.toThrow('run apply first');
  await upgrade(daemon);
  expect([await planned(daemon), await pendingGroups(daemon)]).toEqual([['restart w:w2'], ['w']]);
  edit(daemon, old);
  expect([await planned(daemon), await pendingGroups(daemon)]).toEqual([['restart w:w1', 'restart w:w0'], ['w']]);
  expect(await apply(daemon)).toMatchObject({ state: 'done' });
  expect(await pendingGroups(daemon)).toEqual([]);
});

test.each([
  ['an apply', apply],
  ['a rolling restart', (daemon) => daemon.call('extended.restartRolling', ['w:*'])],
])('%s stops nothing that a disabled dependency would keep from starting again', async (_, change) => {
  const daemon = await startDaemon([pool(2, 'sleep 600', { depends_on: 'db' }), program('db')]);
  await allRunning(daemon);
  await daemon.call('extended.disable', 'db');
  const before = await pids(daemon);
  edit(daemon, [pool(2, 'sleep 601', { depends_on: 'db' }), program('db')]);
  expect(await change(daemon)).toMatchObject({ cause: 'w:w0: dependency db is disabled' });
  expect(await pids(daemon)).toEqual(before);
});

test.each([
  [{ ready_check: 'log:up' }],
  [{ startsecs: 600, autorestart: false }],
  [{ ready_check: 'log:up', autorestart: true }],
])('a service that exits with 0 has failed, with %j', async (keys) => {
  const daemon = await startDaemon([pool(2, GOOD, CHECKED)]);
  await allRunning(daemon);
  // The second never gets ready, so that the apply is still under way when the first exits.
  edit(daemon, [pool(2, `sh -c 'test %(process_num)d = 1 && exec sleep 600; echo up'`, keys)]);
  expect(await apply(daemon)).toMatchObject({ state: 'rolled back', cause: expect.stringMatching(/w0: .*status 0/) });
  await allRunning(daemon);
});

test.each([
  ['an apply', apply],
  ['a rolling restart', (daemon) => daemon.call('extended.restartRolling', ['app'])],
])('%s brings up a dependency before it stops what needs it', async (_, change) => {
  const db = program('db', sh('test -e broken && echo no disk && exit 1; echo up; exec sleep 600'), CHECKED);
  const daemon = await startDaemon([program('app', 'sleep 600', { depends_on: 'db' }), db]);
  const { pid } = await daemon.reaches('app', 'RUNNING');
  await daemon.call('stopProcess', 'db');
  daemon.write('broken', '');
  edit(daemon, [program('app', 'sleep 601', { depends_on: 'db' }), db]);
  expect(await planned(daemon)).toEqual(['start db', 'restart app']);
  expect(await change(daemon)).toMatchObject({ cause: expect.stringMatching(/^db: /), lines: ['no disk'] });
  expect(await daemon.info('app')).toMatchObject({ pid });
});

test('the last lines hide the secrets of its environment', async () => {
  const daemon = await startDaemon([program('a')]);
  edit(daemon, [program('a', sh('echo cannot use $TOKEN; exit 1'), { ...CHECKED, environment: 'TOKEN=open-sesame' })]);
  expect((await apply(daemon)).lines).toEqual(['cannot use ********']);
});

test('after an upgrade, a program can be scaled again once the failed edit is undone', async () => {
  const daemon = await startDaemon([pool(1, GOOD, CHECKED)]);
  edit(daemon, [pool(1, BAD, CHECKED)]);
  await apply(daemon);
  await upgrade(daemon);
  await expect(daemon.call('extended.scale', 'w', 2)).rejects.toThrow('undo the edit and reread');
  edit(daemon, [pool(1, GOOD, CHECKED)]);
  await daemon.call('reloadConfig');
  expect(await daemon.call('extended.scale', 'w', 2)).toMatchObject({ added: ['w:w1'] });
});

test('a new process that turns out unhealthy fails the apply, which says so', async () => {
  const daemon = await startDaemon([pool(2)]);
  const liveness = {
    liveness_check_script: 'false',
    liveness_check_initial_delay: 0,
    liveness_check_failure_threshold: 1,
  };
  edit(daemon, [pool(2, 'sleep 601', { ...liveness, ready_check: 'test %(process_num)d = 0' })]);
  expect(await apply(daemon)).toMatchObject({ state: 'rolled back', cause: 'w:w0: it is not healthy' });
});

test.each([
  ['its old command', sh('test -e broken && exit 1; echo up; exec sleep 600'), () => undefined],
  [
    'its dependency',
    GOOD,
    async (daemon) => {
      process.kill((await pids(daemon)).db, 'SIGKILL');
      await daemon.reaches('db', 'FATAL');
    },
  ],
])('a rollback leaves the healthy members of a pool alone once %s fails', async (_, command, breakIt) => {
  const db = program('db', sh('test -e broken && exit 1; echo up; exec sleep 600'), { ...CHECKED, startretries: 0 });
  const keys = { depends_on: 'db', startretries: 0 };
  const daemon = await startDaemon([pool(3, command, { ...keys, ...CHECKED }), db]);
  await allRunning(daemon);
  edit(daemon, [pool(3, 'sleep 601', { ...keys, ready_check: 'test %(process_num)d != 2' }), db]);
  const applying = apply(daemon);
  await until(async () => (await daemon.info('w:w2')).description.includes('ready_check'));
  const { w0, w1, w2 } = await pids(daemon);
  daemon.write('broken', '');
  await breakIt(daemon);
  process.kill(w2, 'SIGKILL');
  const report = await applying;
  expect([report.state, report.notes.join()]).toEqual(['failed', expect.stringContaining('rollback is incomplete')]);
  expect(await pids(daemon)).toMatchObject({ w0, w1 });
});

test('a missing command stops nothing in a program with dependencies either', async () => {
  const sections = (command) => [program('app', command, { depends_on: 'db' }), program('db')];
  const daemon = await startDaemon(sections('sleep 600'));
  const { pid } = await daemon.reaches('app', 'RUNNING');
  edit(daemon, sections('slep 600'));
  expect(await apply(daemon)).toMatchObject({ cause: "app: can't find command 'slep'" });
  expect(await daemon.info('app')).toMatchObject({ pid });
});
