import { rmSync } from 'node:fs';
import { control, program, startDaemon } from '../../support/daemon';
import { until } from '../../support/until';
import { allRunning, edit, gate, lines, order, pids, pool, sh, slowToStop, steps } from './support';

const NIGHTLY = program('nightly', sh('echo nightly >> order'), { cron: '0 3 29 2 *' });

test('start all and restart all pass over an idle scheduled job, which starts by its name', async () => {
  const daemon = await startDaemon([program('a', 'sleep 600', { autostart: false }), NIGHTLY]);
  expect(await daemon.call('startAllProcesses')).toMatchObject([{ name: 'a' }]);
  expect(steps(await daemon.call('extended.restart', ['all']))).toEqual(['stop a', 'start a']);
  expect(steps(await daemon.call('extended.restartRolling', ['all']))).toEqual(['skip nightly', 'stop a', 'start a']);
  expect(await daemon.info('nightly')).toMatchObject({ description: 'Not started' });
  await daemon.call('startProcess', 'nightly');
  await daemon.logged('nightly', 'order');
});

test('restart all runs a job again before what needs it', async () => {
  const daemon = await startDaemon([
    program('app', sh('echo app >> order; exec sleep 600'), { depends_on: 'migrate' }),
    program('migrate', sh('echo migrate >> order'), { oneshot: true }),
  ]);
  await daemon.logged('app', 'order');
  await daemon.call('extended.restart', ['all']);
  await daemon.logged(/app[^]*app/, 'order');
  expect(order(daemon)).toEqual(['migrate', 'app', 'migrate', 'app']);
});

test('a restart gives the results of the separate calls', async () => {
  const daemon = await startDaemon([program('a'), program('b', 'nope', { autostart: false })]);
  const report = await daemon.call('extended.restart', ['a', 'b', 'c', 'd:*']);
  expect(report.steps.map(({ action, name, status }) => `${action} ${name} ${status}`)).toEqual([
    ...['stop a 80', 'stop b 70', 'stop c 10', 'stop d:* 10'],
    ...['start a 80', 'start b 20', 'start c 10', 'start d:* 10'],
  ]);
  expect(report.state).toBe('failed');
});

test('a restart finishes if its client goes away', async () => {
  const daemon = await startDaemon([slowToStop('a', 'go'), program('b')]);
  await allRunning(daemon);
  const before = await pids(daemon);
  const client = control(daemon.files);
  const abandoned = client.call('extended.restart', ['a', 'b']).catch(() => 'gone');
  await daemon.reaches('a', 'STOPPING');
  client.client.close();
  expect(await abandoned).toBe('gone');
  daemon.write('go', '');
  await until(async () => ![0, before.b].includes((await pids(daemon)).b));
  await allRunning(daemon);
});

describe('a rolling restart', () => {
  test('passes over what is stopped or disabled, goes in batches, and tells of a pending change', async () => {
    const daemon = await startDaemon([pool(5, 'sleep 600', { ready_check: 'true' })]);
    await allRunning(daemon);
    await daemon.call('extended.disable', 'w:w0');
    await daemon.call('stopProcess', 'w:w1');
    edit(daemon, [pool(5, 'sleep 601')]);
    const report = await daemon.call('extended.restartRolling', ['w:*'], 2);
    expect(report.steps.map(({ action }) => action).join(' ')).toBe('skip skip stop stop start start stop start');
    expect(report).toMatchObject({
      state: 'done',
      notes: [expect.stringContaining('a config change to w is pending')],
    });
  });

  test('stops at the first failure, with its last lines', async () => {
    const command = sh(`test -e broken && echo bad code && exit 1; echo up; ${gate('never')}`);
    const daemon = await startDaemon([pool(2, command, { ready_check: 'log:up' })]);
    await allRunning(daemon);
    const before = await pids(daemon);
    daemon.write('broken', '');
    const report = await daemon.call('extended.restartRolling', ['w:*']);
    expect(report).toMatchObject({ state: 'failed', lines: ['bad code'], notes: ['not restarted: w:w1'] });
    expect(await pids(daemon)).toMatchObject({ w1: before.w1 });
  });
});

test('several targets go in the order given, except where one needs another', async () => {
  const daemon = await startDaemon([program('app', 'sleep 600', { depends_on: 'db' }), program('db'), program('x')]);
  await allRunning(daemon);
  const said = async (...words) => lines((await daemon.ctl(...words)).stdout).join(', ');
  expect(await said('stop', 'x', 'db', 'nope', 'app')).toBe(
    'x: stopped, app: stopped, db: stopped, nope: ERROR (no such process)',
  );
  expect(await said('start', 'app', 'x', 'db')).toBe('db: started, app: started, x: started');
  expect(await said('restart', 'app', 'db')).toBe('app: stopped, db: stopped, db: started, app: started');
});

test('a stop of several finishes if its client goes away, and waits for no other change', async () => {
  const daemon = await startDaemon([slowToStop('a', 'go'), program('b'), program('c')]);
  await allRunning(daemon);
  const client = control(daemon.files);
  const abandoned = client.call('extended.stop', ['a', 'b']).catch(() => 'gone');
  await daemon.reaches('a', 'STOPPING');
  client.client.close();
  expect(await abandoned).toBe('gone');
  daemon.write('go', '');
  await daemon.reaches('b', 'STOPPED');

  rmSync(daemon.path('go'));
  await daemon.call('startProcess', 'a');
  const restarting = daemon.call('extended.restart', ['all']);
  await daemon.reaches('a', 'STOPPING');
  expect(await daemon.call('extended.stop', ['b', 'c'])).toMatchObject({ state: 'done' });
  daemon.write('go', '');
  await restarting;
  expect(await pids(daemon)).toMatchObject({ b: 0, c: 0 });
});

test('a rolling restart stops nothing that needs a job until that has finished', async () => {
  const daemon = await startDaemon([
    program('app', 'sleep 600', { depends_on: 'job' }),
    program('job', sh(`test -e again || exit 0; ${gate('fail')}; exit 1`), { oneshot: true }),
  ]);
  const { pid } = await daemon.reaches('app', 'RUNNING');
  daemon.write('again', '');
  const restarting = daemon.call('extended.restartRolling', ['all']);
  await daemon.reaches('job', 'RUNNING');
  daemon.write('fail', '');
  expect(await restarting).toMatchObject({ state: 'failed', notes: ['not restarted: app'] });
  expect(await daemon.info('app')).toMatchObject({ pid });
});
