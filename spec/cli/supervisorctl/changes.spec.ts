import { sh } from '../../lib/features/support';
import { inetServer, printed, startCtl } from '../../support/console';
import { configure, program, startDaemon } from '../../support/daemon';
import { startProxy } from '../../support/proxy';
import { until } from '../../support/until';
import { ACCOUNTS, startWebDaemon } from '../../support/web';

const outcome = (code, ...lines) => ({ code, stdout: lines.map((line) => `${line}\n`).join(''), stderr: '' });
const pool = (command, options) => program('w', command, { numprocs: 2, process_name: '%(process_num)d', ...options });
/** Its apply lasts until the test writes the file `go`. */
const SLOW = program('a', 'sleep 601', { ready_check: 'test -e @DIR@/go' });
const BROKEN = pool(sh('printf "no \\033[1mdatabase\\302\\233\\n"; exit 3'), { startsecs: 600, startretries: 0 });

async function running(sections) {
  const d = await startDaemon(sections);
  await until(async () => (await d.client.getAllProcessInfo()).every(({ statename }) => statename === 'RUNNING'));
  return d;
}

async function duringApply() {
  const d = await running([program('a')]);
  configure(d, [SLOW]);
  const apply = startCtl(d, 'apply');
  await printed(apply, 'a: stopped\n');
  return { d, apply };
}

test('plan lists keys with their values, as text that cannot drive a terminal, and changes nothing', async () => {
  const d = await running([program('a'), program('b'), program('old')]);
  expect(await d.ctl('plan')).toEqual(outcome(0, 'No process needs a change'));
  const edited = program('b', 'sleep 600', { environment: 'TOKEN=hunter22,NOTE="one\n  two\u009b"' });
  const sections = [program('a', 'sleep 600', { stopwaitsecs: 30 }), edited, program('new', 'cat')];
  configure(d, sections, { supervisord: { minfds: 1025 } });
  expect(await d.ctl('plan')).toEqual(
    outcome(
      0,
      ...['a: change in place', '  stopwaitsecs: 10 -> 30'],
      ...['old: remove', '  command: sleep 600'],
      ...['new: add', '  command: cat'],
      ...['b: restart', '  environment.TOKEN: (unset) -> ********', '  environment.NOTE: (unset) -> one\\ntwo\\u009b'],
      'Needs a reload:',
      '  [supervisord] minfds: 1024 -> 1025 (a reload is not enough: shut the daemon down and start it again)',
    ),
  );
  const { stdout } = await d.ctl('plan --json b');
  expect(stdout).not.toContain('\u009b');
  expect(JSON.parse(stdout)).toEqual(await d.client.plan(['b']));
  expect(await d.ctl('plan x')).toEqual(outcome(1, 'ERROR: no such group: x'));
  expect(await d.ctl('add new')).toEqual(outcome(1, 'ERROR: no such process/group: new'));
});

test('apply prints its steps, and has nothing to do the second time', async () => {
  const d = await running([pool('sleep 600')]);
  configure(d, [pool('sleep 601')]);
  expect(await d.ctl('apply')).toEqual(
    outcome(0, 'w:0: stopped', 'w:0: started', 'w:1: stopped', 'w:1: started', 'Applied'),
  );
  expect(await d.ctl('apply all')).toEqual(outcome(0, 'No process needed a change'));
});

test('a failed apply gives the cause and the last lines, and rolls back unless told not to', async () => {
  const d = await running([pool('sleep 600')]);
  configure(d, [BROKEN]);
  const failure = (state) => `ERROR: apply ${state}: w:0: .+\n  \\| no database\\\\u009b\n`;
  const steps = '^w:0: stopped\nw:0: ERROR \\(spawn error\\)\n';
  expect(await d.ctl('apply')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(`${steps}Rolling back\nw:0: started\n${failure('rolled back')}the config file .+\n$`),
  });
  expect(await d.ctl('apply --no-rollback')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(`${steps}${failure('failed')}some new settings are in effect`),
  });
});

test('restart --rolling takes a batch, and tells of a pending change', async () => {
  const d = await running([pool('sleep 600')]);
  configure(d, [pool('sleep 601')]);
  expect(await d.ctl('restart --rolling --batch 2 --delay .5 w:*')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^(w:\d: stopped\n){2}(w:\d: started\n){2}a config change to w is pending/),
  });
});

test.each([
  ['apply --batch 0', 'Error: --batch requires a whole number above 0'],
  ['apply --delay soon', 'Error: --delay requires a number of seconds'],
  ['apply --delay 99999', 'ERROR: the delay must be from 0 to 86400 seconds'],
  ['apply a x', 'ERROR: no such group: x'],
  ['restart --batch 2 a', 'Error: --batch requires --rolling'],
])('%s is refused', async (line, message) => {
  const d = await running([program('a')]);
  const { pid } = await d.info('a');
  configure(d, [program('a', 'sleep 601')]);
  const { code, stdout } = await d.ctl(line);
  expect([code, stdout.split('\n')[0]]).toEqual([1, message]);
  expect(await d.info('a')).toMatchObject({ pid });
});

test('a change says that it waits for its turn, and an upgrade waits too', async () => {
  const { d, apply } = await duringApply();
  const restart = startCtl(d, 'restart', 'a');
  await until(() => restart.stderr);
  const upgrade = startCtl(d, 'upgrade');
  d.write('go', '');
  expect(await apply.finished).toEqual(outcome(0, 'a: stopped', 'a: started', 'Applied'));
  expect(await restart.finished).toEqual({
    ...outcome(0, 'a: stopped', 'a: started'),
    stderr: 'The restart is waiting for another change to end.\n',
  });
  expect(await upgrade.finished).toMatchObject({ code: 0 });
});

test('on Ctrl-C it says that the daemon carries on, which it does', async () => {
  const { d, apply } = await duringApply();
  apply.child.kill('SIGINT');
  expect((await apply.finished).stderr).toBe('Interrupted. The daemon carries on with the apply.\n');
  expect(apply.child.signalCode).toBe('SIGINT');
  d.write('go', '');
  await until(async () => (await d.client.getChanges())[0].state === 'done');
});

test('a stop calls an apply off', async () => {
  const { d, apply } = await duringApply();
  await d.ctl('stop a');
  expect(await apply.finished).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('ERROR: apply cancelled: a was stopped\n'),
  });
});

test('it still learns the outcome when a proxy cuts the call', async () => {
  const d = await startWebDaemon([program('a')]);
  await d.reaches('a', 'RUNNING');
  configure(d.files, [inetServer(d.port), SLOW]);
  const proxy = await startProxy(d.port);
  const apply = startCtl(d, '-s', proxy.url, 'apply');
  await printed(apply, 'a: stopped\n');
  proxy.cut('extended.apply');
  d.write('go', '');
  expect(await apply.finished).toEqual(outcome(0, 'a: stopped', 'a: started', 'Applied'));
});

test('a read-only user can plan, and no more', async () => {
  const d = await startWebDaemon([program('a')], { inet: ACCOUNTS });
  const guest = (line) => d.ctl('-s', d.url, '-u', 'guest', '-p', 'two', line);
  expect(await guest('plan')).toEqual(outcome(0, 'No process needs a change'));
  for (const line of ['apply', 'update', 'restart a', 'restart --rolling a']) {
    expect(await guest(line)).toMatchObject({ code: 1, stdout: expect.stringContaining('a read-only user may not') });
  }
});
