import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { configure, isAlive, program, run, startDaemon, testAsRoot } from '../../../support/daemon';
import { keep, kill, succession, upgrade } from '../../../support/handover';
import { scratch } from '../../../support/scratch';
import { until } from '../../../support/until';
import { gate, sh } from '../support';

function withSender(files = scratch()) {
  execFileSync('cc', ['-o', files.path('send'), join(__dirname, 'send.c')]);
  return files;
}

const app = (script, keys = {}) =>
  program('a', sh(`${script}; ${gate('never')}`), { ready_check: 'notify', stopasgroup: true, ...keys });
const start = (script, keys = {}, options = {}) =>
  startDaemon([app(script, keys)], { files: withSender(), ...options });
const shows = (d, pattern) => until(async () => pattern.test((await d.info('a')).description), String(pattern));

test('it is STARTING until READY=1, and its STATUS shows until it ends', async () => {
  const d = await start(`${gate('1')}; ./send STATUS=loading; ${gate('2')}; ./send READY=1; ./send STATUS=serving`);
  await shows(d, /^waiting for ready_check$/);
  d.write('1', '');
  await shows(d, /^loading$/);
  expect((await d.info('a')).statename).toBe('STARTING');
  d.write('2', '');
  await shows(d, /^pid \d+, uptime [\d:]+, serving$/);
  await d.call('stopProcess', 'a');
  expect((await d.info('a')).description).not.toMatch(/serving|waiting/);
});

test('each run has to say so anew', async () => {
  const script = 'if [ -e again ]; then ./send "STATUS=no database"; echo sent > sent; else ./send READY=1; fi';
  const d = await start(script);
  await d.reaches('a', 'RUNNING');
  d.write('again', '');
  await d.call('stopProcess', 'a');
  await d.call('startProcess', 'a', false);
  await d.logged('sent', 'sent');
  expect((await d.info('a')).statename).toBe('STARTING');
});

test('a start fails after ready_timeout', async () => {
  const d = await start(':', { ready_timeout: 0.2, startretries: 0 });
  expect((await d.reaches('a', 'FATAL')).spawnerr).toBe('ready_check did not pass within 0.2 s: no READY=1');
});

test('WATCHDOG=trigger fails a start, whose reason has the last STATUS', async () => {
  const d = await start('./send "STATUS=no database"; ./send WATCHDOG=trigger', { startretries: 0 });
  expect((await d.reaches('a', 'FATAL')).spawnerr).toBe('ready_check failed: it sent WATCHDOG=trigger (no database)');
});

test('EXTEND_TIMEOUT_USEC outlasts ready_timeout', async () => {
  const keys = { ready_timeout: 2, startretries: -1 };
  const d = await start('./send EXTEND_TIMEOUT_USEC=600000000; sleep 2.5; ./send READY=1', keys);
  expect((await d.reaches('a', 'RUNNING')).pid).toBeGreaterThan(0);
});

test('EXTEND_TIMEOUT_USEC outlasts an upgrade', async () => {
  const extend = './send EXTEND_TIMEOUT_USEC=600000000; ./send EXTEND_TIMEOUT_USEC=1; ./send STATUS=extended';
  const d = await start(`${extend}; ${gate('go')}; sleep 2.5; ./send READY=1`, { ready_timeout: 2, startretries: -1 });
  await shows(d, /^extended$/);
  const { pid } = await d.info('a');
  await upgrade(d);
  d.write('go', '');
  expect((await d.reaches('a', 'RUNNING')).pid).toBe(pid);
});

test('a READY=1 counts even if the exit comes right behind it', async () => {
  const keys = { ready_check: 'notify', autorestart: false, startretries: 0, numprocs: 20 };
  const section = program('a', '@DIR@/send READY=1 exit', { ...keys, process_name: '%(process_num)d' });
  const d = await startDaemon([section], { files: withSender() });
  const states = async () => new Set((await d.call('getAllProcessInfo')).map(({ statename }) => statename));
  await until(async () => [...(await states())].every((state) => state === 'EXITED' || state === 'FATAL'));
  expect(await states()).toEqual(new Set(['EXITED']));
});

test('a sender that is no part of the program is ignored, and an orphan of it is heard', async () => {
  const d = await start(`echo $NOTIFY_SOCKET > address; ( (${gate('go')}; ./send READY=1) & )`);
  const env = { NOTIFY_SOCKET: (await d.logged('\n', 'address')).trim() };
  const stranger = run(d.path('send'), ['READY=1\nSTATUS=forged'], { env });
  expect((await stranger.finished).code).toBe(0);
  expect(await d.info('a')).toMatchObject({ statename: 'STARTING', description: 'waiting for ready_check' });
  await d.logged(`ignoring a notification for a: pid ${stranger.pid} is not part of it`);
  d.write('go', '');
  await d.reaches('a', 'RUNNING');
});

test('a message that is too long is ignored', async () => {
  const d = await start('./send "$(echo READY=1; head -c 70000 /dev/zero | tr -c x x)"');
  await d.logged('ignoring a notification for a: it is too long');
  expect((await d.info('a')).statename).toBe('STARTING');
});

testAsRoot('a program with user= is heard, also from a session of its own', async () => {
  const d = await start('setsid -w ./send READY=1', { user: 'nobody' });
  expect((await d.reaches('a', 'RUNNING')).pid).toBeGreaterThan(0);
});

test("the program gets the watchdog's variables, and a hook gets neither those nor the daemon's socket", async () => {
  const files = withSender();
  const keys = { watchdogsecs: 600.5, pre_start_hook: sh('env > hook') };
  const d = await start('./send READY=1', keys, { files, env: { NOTIFY_SOCKET: files.path('manager') } });
  const { pid } = await d.reaches('a', 'RUNNING');
  expect(readFileSync(`/proc/${pid}/environ`, 'utf8').split('\0')).toEqual(
    expect.arrayContaining(['WATCHDOG_USEC=600500000', `WATCHDOG_PID=${pid}`]),
  );
  expect(d.read('hook')).not.toMatch(/^(NOTIFY_SOCKET|WATCHDOG_)/m);
});

describe('the watchdog', () => {
  test('leaves a program alone while it pings, even if the daemon is held up, and then restarts it', async () => {
    const script = 'echo run >> runs; until [ -e hang ]; do ./send WATCHDOG=1; echo >> pings; sleep 0.1; done';
    const d = await start(script, { ready_check: undefined, watchdogsecs: 3 });
    const { pid } = await d.reaches('a', 'RUNNING');
    process.kill(d.pid, 'SIGSTOP');
    await run('sleep', ['3.2']).finished;
    process.kill(d.pid, 'SIGCONT');
    const pings = d.read('pings').length;
    await until(() => d.read('pings').length > pings + 2);
    expect([(await d.info('a')).pid, d.read('runs')]).toEqual([pid, 'run\n']);
    d.write('hang', '');
    await d.logged('restarting a: no WATCHDOG=1 for 3 s');
    await d.logged('run\nrun\n', 'runs');
  });

  test.each([
    ['WATCHDOG=trigger', 'it sent WATCHDOG=trigger'],
    ['WATCHDOG_USEC=100000', 'no WATCHDOG=1 for 0.1 s'],
  ])('restarts a program after %s', async (message, cause) => {
    const d = await start(`./send READY=1; ${gate('go')}; rm go; ./send ${message}`, { watchdogsecs: 600 });
    const { pid } = await d.reaches('a', 'RUNNING');
    d.write('go', '');
    await d.logged(`restarting a: ${cause}`);
    await until(async () => (await d.reaches('a', 'RUNNING')).pid !== pid);
    expect(isAlive(pid)).toBe(false);
  });
});

test.each([
  ['an upgrade', upgrade],
  ['shutdown --keep', keep],
  ['a kill', kill],
])('notifications carry on after %s, in a start and in a run', async (_, end) => {
  const { files, start: startNext } = succession();
  withSender(files);
  const steps = ['STATUS=loading', 'READY=1', 'STATUS=serving', 'WATCHDOG_USEC=100000'];
  const sections = [
    app(steps.map((message, at) => `${gate(at)}; ./send ${message}`).join('; '), { watchdogsecs: 600 }),
  ];
  let d = await startNext(sections, end === upgrade ? { supervisord: { adopt: false } } : {});
  const pid = await until(async () => (await d.info('a')).pid);
  for (const [step, description] of [/^loading$/, /, loading$/, /, serving$/].entries()) {
    files.write(String(step), '');
    await shows(d, description);
    await end(d);
    if (end !== upgrade) d = await startNext(sections);
    expect(await d.info('a')).toMatchObject({ pid, description: expect.stringMatching(description) });
  }
  files.write('3', '');
  await d.logged('restarting a: no WATCHDOG=1 for 0.1 s');
});

test('apply restarts a program to give it the socket, and waits for its READY=1', async () => {
  const script = './send "STATUS=heard" && ./send READY=1';
  const d = await start(script, { ready_check: undefined });
  await d.reaches('a', 'RUNNING');
  configure(d.files, [app(script)]);
  expect((await d.call('extended.apply')).state).toBe('done');
  const { pid, description } = await d.info('a');
  expect(description).toMatch(/, heard$/);
  configure(d.files, [app(script, { ready_timeout: 100 })]);
  await d.call('extended.apply');
  expect(await d.info('a')).toMatchObject({ pid, description: expect.stringMatching(/, heard$/) });
});
