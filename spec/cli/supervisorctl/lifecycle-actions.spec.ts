import { gate, lines, sh } from '../../lib/features/support';
import { bin, program, run, startDaemon } from '../../support/daemon';
import { until } from '../../support/until';

const workers = (options = {}) =>
  program('w', 'sleep 600', { numprocs: 3, process_name: '%(process_num)d', ...options });
const outcome = (code, ...printed) => ({ code, stdout: printed.map((line) => `${line}\n`).join(''), stderr: '' });
const startCtl = (daemon, ...args) => run(bin('supervisorctl'), ['-c', daemon.path('supervisord.conf'), ...args]);

test('restart --rolling goes one at a time, and gives up at the first failure', async () => {
  const daemon = await startDaemon([workers({ pre_start_hook: 'test ! -e @DIR@/bad%(process_num)d' })]);
  await daemon.ctl('wait', 'w:*');
  await daemon.call('stopProcess', 'w:0');
  expect(await daemon.ctl('restart', '--rolling', 'w:*')).toEqual(
    outcome(0, 'w:0: left stopped', 'w:1: stopped', 'w:1: started', 'w:2: stopped', 'w:2: started'),
  );
  const { pid } = await daemon.info('w:2');
  daemon.write('bad1', '');
  expect(await daemon.ctl('restart', '--rolling', 'w:1', 'w:2')).toEqual({
    ...outcome(7, 'w:1: stopped', 'w:1: ERROR (spawn error)', 'not restarted: w:2'),
    stderr: 'ERROR: rolling restart failed: w:1: pre_start_hook failed: exit status 1\n',
  });
  expect(await daemon.ctl('restart', '--rolling', 'w:2', 'x:*')).toEqual(outcome(1, 'x: ERROR (no such group)'));
  expect(await daemon.info('w:2')).toMatchObject({ pid });
});

test('scale, disable and enable say what they did, or why not', async () => {
  const { ctl } = await startDaemon([workers(), program('one')]);
  expect(await ctl('scale', 'w', '4')).toEqual(outcome(0, 'w:3: added', 'w: scaled to 4'));
  expect(await ctl('scale', 'w', '3')).toEqual(outcome(0, 'w:3: removed', 'w: scaled to 3'));
  expect(await ctl('scale', 'x', '1')).toEqual(outcome(1, 'x: ERROR (no such program)'));
  expect(await ctl('scale', 'one', '2')).toMatchObject({ code: 1, stdout: expect.stringContaining('process_name') });
  expect(await ctl('scale', 'w', 'many')).toMatchObject({ code: 1, stdout: expect.stringContaining('requires') });
  expect(await ctl('disable', 'x', 'one')).toEqual(
    outcome(1, 'x: ERROR (no such program or process)', 'one: disabled'),
  );
  expect(await ctl('start', 'one')).toEqual(outcome(1, 'one: ERROR (FAILED: one is disabled)'));
  expect(await ctl('enable', 'one')).toEqual(outcome(0, 'one: enabled'));
});

test('status --json keeps its output JSON, and its exit status', async () => {
  const { ctl } = await startDaemon([program('a'), program('b', 'true', { autostart: false })]);
  const all = await ctl('status', '--json');
  expect(JSON.parse(all.stdout)).toMatchObject([{ name: 'a', statename: 'RUNNING' }, { pid: 0 }]);
  expect(all.code).toBe(3);
  expect(await ctl('status', 'x', '--json')).toEqual({
    code: 4,
    stdout: '[]\n',
    stderr: 'x: ERROR (no such process)\n',
  });
});

test('wait ends on the state, however brief, on FATAL, or on its timeout', async () => {
  const { ctl } = await startDaemon([
    program('a'),
    program('brief', 'true', { autorestart: true }),
    program('broken', 'false', { startsecs: 30, startretries: 1 }),
  ]);
  expect(await ctl('wait', 'broken')).toEqual(
    outcome(7, 'broken: ERROR (FATAL: Exited too quickly (process log may have details))'),
  );
  expect(await ctl('wait', 'brief', 'starting')).toEqual(outcome(0, 'brief: STARTING'));
  expect(await ctl('wait', 'a', '--timeout', '0')).toEqual(outcome(0, 'a: RUNNING'));
  expect(await ctl('wait', 'a', 'STOPPED', '--timeout', '0.2')).toEqual(
    outcome(1, 'a: ERROR (timed out while RUNNING)'),
  );
  expect(await ctl('wait', 'x')).toEqual(outcome(1, 'x: ERROR (no such process)'));
  expect((await ctl('wait', 'a', 'ASLEEP')).stdout).toContain('no state is named ASLEEP');
});

test('wait and logs -f carry on across an upgrade and a reload', async () => {
  const daemon = await startDaemon([
    program('early', 'echo first', { oneshot: true, stdout_logfile: '@DIR@/early' }),
    program('late', 'echo second', { oneshot: true, autostart: false, stdout_logfile: '@DIR@/late' }),
  ]);
  const [waiting, following] = [startCtl(daemon, 'wait', 'late', 'EXITED'), startCtl(daemon, 'logs', '-f', 'all')];
  await until(() => following.stdout.includes('first'));
  expect((await daemon.ctl('upgrade')).code).toBe(0);
  await daemon.ctl('reload');
  await until(async () => (await daemon.ctl('start', 'late')).code === 0);
  expect(await waiting.finished).toEqual(outcome(0, 'late: EXITED'));
  await until(() => following.stdout.includes('second'));
});

test('logs merges whole lines of both channels, also of a process that starts later', async () => {
  const daemon = await startDaemon([
    program('a', sh(`seq 10000 11000; printf ha; ${gate('go')}; echo lf; echo é >&2`), { stdout_logfile: '@DIR@/a' }),
    program('later', 'echo hello', { autostart: false, stdout_logfile: '@DIR@/later' }),
  ]);
  await daemon.logged('ha', 'a');
  const printed = lines((await daemon.ctl('logs', 'a')).stdout);
  expect([printed[0], ...printed.slice(-2)]).toEqual(['a | 10735', 'a | 11000', 'a | ha']);
  const following = startCtl(daemon, 'logs', '-f', 'all');
  await until(() => following.stdout.includes('11000'));
  daemon.write('go', '');
  await daemon.call('startProcess', 'later');
  await until(() =>
    ['a     | half\n', 'a     | é\n', 'later | hello\n'].every((line) => following.stdout.includes(line)),
  );
  await daemon.call('shutdown');
  expect(await following.finished).toMatchObject({ code: 0, stderr: '' });
});
