import { CTL, printed, startCtl } from '../../support/console';
import { configure, program, run, section, startDaemon } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';

const IDLE = { autostart: false };
const outcome = (code, ...lines) => ({ code, stdout: lines.map((line) => `${line}\n`).join(''), stderr: '' });

it('lists processes in columns, and tells their state by its exit status', async () => {
  const d = await startDaemon([program('a'), program('idle', 'true', IDLE)]);
  await d.reaches('a', 'RUNNING');
  expect(await d.ctl('status', 'a')).toMatchObject({ code: 0, stdout: expect.stringMatching(/^a {32}RUNNING {3}pid/) });
  expect(await d.ctl('status', 'idle')).toEqual(outcome(3, `${'idle'.padEnd(33)}STOPPED   Not started`));
  expect(await d.ctl('status', 'x', 'x:*')).toEqual(
    outcome(4, 'x: ERROR (no such process)', 'x: ERROR (no such group)'),
  );
});

it('starts, signals, clears and stops processes and groups', async () => {
  const programs = [
    program('a', 'sleep 600', IDLE),
    program('b', 'sleep 600', IDLE),
    program('gone', '/no/such', IDLE),
  ];
  const d = await startDaemon([...programs, section('group:g', { programs: 'b' })]);
  expect(await d.ctl('start a a g:*')).toEqual(outcome(0, 'a: started', 'a: ERROR (already started)', 'g:b: started'));
  expect(await d.ctl('start gone')).toEqual(outcome(1, 'gone: ERROR (no such file)'));
  expect(await d.ctl('start x:*')).toEqual(outcome(2, 'x: ERROR (no such group)'));
  expect(await d.ctl('signal CONT', 'a', 'gone')).toEqual(outcome(7, 'a: signalled', 'gone: ERROR (not running)'));
  expect(await d.ctl('clear g:* x:*')).toEqual(outcome(1, 'g:b: cleared', 'x: ERROR (no such group)'));
  expect(await d.ctl('restart a')).toEqual(outcome(0, 'a: stopped', 'a: started'));
  expect(await d.ctl('stop g: gone')).toEqual(outcome(0, 'g:b: stopped', 'gone: ERROR (not running)'));
  expect(await d.ctl('pid x g:b')).toEqual(outcome(7, 'No such process x', '0'));
});

it('applies changes to the config, and leaves the rest running', async () => {
  const d = await startDaemon([program('same'), program('edited'), program('dropped')]);
  const { pid } = await d.reaches('same', 'RUNNING');
  configure(d, [program('same'), program('edited', 'sleep 601'), program('new')]);
  expect(await d.ctl('reread')).toEqual(outcome(0, 'dropped: disappeared', 'edited: changed', 'new: available'));
  expect(await d.ctl('update new x')).toEqual(outcome(1, 'ERROR: no such group: x', 'new: added process group'));
  expect(await d.ctl('update')).toEqual(
    outcome(
      0,
      'dropped: stopped',
      'dropped: removed process group',
      'edited: stopped',
      'edited: updated process group',
    ),
  );
  expect(await d.ctl('add same')).toEqual(outcome(0, 'ERROR: process group already active'));
  expect(await d.ctl('remove same')).toEqual(outcome(1, 'ERROR: process/group still running: same'));
  expect(await d.ctl('pid same')).toEqual(outcome(0, pid));
});

it.each(['reload', 'reread', 'update'])('%s says why a config is broken', async (action) => {
  const d = await startDaemon([program('a')]);
  const { pid } = await d.reaches('a', 'RUNNING');
  configure(d, [section('program:broken')]);
  expect(await d.ctl(action)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^ERROR: CANT_REREAD: .*broken/),
  });
  expect(await d.client.getProcessInfo('a')).toMatchObject({ pid });
});

it('says in one line that the credentials are missing or wrong', async () => {
  const d = await startDaemon([], { server: { username: 'me', password: 'secret' } });
  for (const flags of [[], ['-u', 'me', '-p', 'guess']]) {
    expect(await d.ctl(...flags, 'status')).toEqual(outcome(1, 'Server requires authentication'));
  }
});

it('shuts the daemon down, and then says that it is gone', async () => {
  const d = await startDaemon([]);
  expect(await d.ctl('shutdown')).toEqual(outcome(0, 'Shut down'));
  await d.finished;
  expect(await d.ctl('status')).toEqual(outcome(4, `${d.client.url} no such file`));
  expect(await d.ctl('start a')).toEqual(outcome(7, `${d.client.url} no such file`));
  expect(await d.ctl('reread')).toEqual(outcome(1, `${d.client.url} no such file`));
});

it('prints and follows logs', async () => {
  const d = await startDaemon([program('cat', 'cat', { stdout_logfile: '@DIR@/out' })]);
  await d.reaches('cat', 'RUNNING');
  await d.client.sendProcessStdin('cat', 'old <é>\n');
  await until(() => d.read('out'));
  expect(await d.ctl('tail -5 cat')).toEqual(outcome(0, '<é>\n'));
  expect((await d.ctl('maintail')).stdout).toContain("spawned: 'cat'");
  const tail = startCtl(d, 'tail', '-f', 'cat');
  await printed(tail, 'old');
  await d.client.sendProcessStdin('cat', 'new\n');
  await printed(tail, 'new');
  tail.child.kill('SIGINT');
  expect(await tail.finished).toEqual(outcome(0, '==> Press Ctrl-C to exit <==', 'old <é>', 'new', ''));
});

it('reports a log that cannot be followed as Supervisor does', async () => {
  const d = await startDaemon([]);
  expect(await d.ctl('tail -f x')).toEqual({
    ...outcome(0, '==> Press Ctrl-C to exit <=='),
    stderr: `unix://${d.path('supervisor.sock')}/logtail/x/stdout Cannot read, status code 404\n`,
  });
});

it('takes EOF for quit, and fails when a question gets no answer', async () => {
  const d = await startDaemon([]);
  expect(await d.ctl('EOF')).toEqual(outcome(0, ''));
  expect(await d.ctl('-i', 'shutdown')).toMatchObject({ code: 1, stdout: expect.stringMatching(/y\/N\? $/) });
});

it('ends maintail -f with the daemon', async () => {
  const d = await startDaemon([]);
  const tail = startCtl(d, 'maintail', '-f');
  await printed(tail, 'supervisord started');
  await d.client.shutdown();
  expect(await tail.finished).toMatchObject({ code: 0, stderr: '' });
});

it('connects fg to a process until that ends', async () => {
  const d = await startDaemon([program('cat', 'cat', { redirect_stderr: true })]);
  await d.reaches('cat', 'RUNNING');
  const fg = startCtl(d, 'fg', 'cat');
  fg.child.stdin.write('hello\n');
  await printed(fg, 'hello\n');
  await d.client.stopProcess('cat');
  expect(await fg.finished).toEqual(
    outcome(0, '==> Press Ctrl-C to exit <==', 'hello', 'Process got killed', 'Exiting foreground'),
  );
});

describe('when the reader of its output goes away', () => {
  it('ends tail -f quietly', async () => {
    const d = await startDaemon([program('chatty', 'sh -c "while echo line; do sleep 0.05; done"')]);
    await d.reaches('chatty', 'RUNNING');
    const tail = startCtl(d, 'tail', '-f', 'chatty');
    await printed(tail, 'line');
    tail.child.stdout.destroy();
    expect(await tail.finished).toMatchObject({ code: 0, stderr: '' });
  });

  it('still finishes a restart', async () => {
    const d = await startDaemon([program('a')]);
    const before = await d.reaches('a', 'RUNNING');
    const restart = startCtl(d, 'restart', 'all');
    restart.child.stdout.destroy();
    expect(await restart.finished).toMatchObject({ code: 0, stderr: '' });
    expect((await d.reaches('a', 'RUNNING')).pid).not.toBe(before.pid);
  });
});

describe('without a daemon', () => {
  const ctl = (...args) =>
    run(CTL, ['-c', scratch().write('c', '[supervisorctl]\nserverurl=unix://@DIR@/s'), ...args]).finished;

  it('has help', async () => {
    expect((await ctl('--help')).stdout).toMatch(/maintail.*--serverurl.*Examples:/s);
    expect((await ctl('help')).stdout).toMatch(/^ {2}maintail +Print/m);
    expect(await ctl('avail', 'x')).toMatchObject({ code: 1, stdout: expect.stringMatching(/no arguments\navail\n/) });
    expect(await ctl('constructor', 'x')).toEqual(outcome(1, '*** Unknown syntax: constructor x'));
  });

  it.each([
    [['-s', 'ftp://user:secret@host'], "'ftp://host' is not a URL"],
    [['-s', `unix:///${'x'.repeat(107)}`], 'longer than the 107 bytes'],
    [['-c', '/no/such.conf'], 'could not find config file /no/such.conf'],
  ])('refuses %j', async (args, message) => {
    expect(await ctl(...args, 'status')).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});
