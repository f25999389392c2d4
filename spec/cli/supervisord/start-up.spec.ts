import { existsSync, readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { bin, configure, control, isAlive, killTree, program, run, startDaemon } from '../../support/daemon';
import { onCleanup, scratch } from '../../support/scratch';
import { until } from '../../support/until';

const supervisord = (files, ...args) =>
  run(bin('supervisord'), ['-c', files.path('supervisord.conf'), ...args], { cwd: files.dir }).finished;

test('it goes into the background once it is up, and cleans up after itself', async () => {
  const files = scratch();
  configure(files, [program('a')], { supervisord: { directory: '/' } });
  expect(await supervisord(files)).toEqual({ code: 0, stdout: '', stderr: '' });
  const pid = Number(files.read('supervisord.pid'));
  onCleanup(() => isAlive(pid) && killTree(pid));
  expect(['fd/1', 'cwd'].map((link) => readlinkSync(`/proc/${pid}/${link}`))).toEqual(['/dev/null', '/']);
  expect(readFileSync(`/proc/${pid}/comm`, 'utf8')).toBe('supervisord\n');
  await control(files).call('shutdown');
  await until(() => !isAlive(pid));
  expect(['supervisord.pid', 'supervisor.sock'].map(files.path).filter(existsSync)).toEqual([]);
});

test("a second instance is refused on the terminal, and leaves the first one's files alone", async () => {
  const daemon = await startDaemon([program('a')]);
  const before = readdirSync(daemon.dir);
  expect(await supervisord(daemon)).toMatchObject({ code: 2, stderr: expect.stringContaining('already listening') });
  expect([readdirSync(daemon.dir), daemon.read('supervisord.pid')]).toEqual([before, `${daemon.pid}\n`]);
});

test('a stale socket is replaced in place, and so is a file', async () => {
  const first = await startDaemon([]);
  process.kill(first.pid, 'SIGKILL');
  await first.exited;
  await startDaemon([], { files: first.files });
  expect(statSync(first.path('supervisor.sock')).nlink).toBe(1);

  const files = scratch();
  files.write('supervisor.sock', 'left over');
  const daemon = await startDaemon([], { files });
  await until(() => daemon.stderr === `Unlinking stale socket ${files.path('supervisor.sock')}\n`);
});

test('a socket path that is too long is refused, not cut short', async () => {
  await expect(startDaemon([], { server: { file: `@DIR@/${'x'.repeat(120)}` } })).rejects.toThrow(
    /exited with 2: .*107/s,
  );
});

test('a bad config gives the message, the place and a hint', async () => {
  const files = scratch();
  configure(files, [program('a', 'date +%Y')]);
  const { code, stderr } = await supervisord(files);
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/^Error: .*program:a.*\n {2}at .*conf:\d+\n {2}hint: .*%%/),
  ]);
});

test('a minfds that cannot be had is refused', async () => {
  await expect(startDaemon([], { args: ['--minfds', '2000000000'] })).rejects.toThrow(/exited with 2: .*lower minfds/);
});

test('SIGUSR1 opens no debugger', async () => {
  const daemon = await startDaemon([], { args: ['-e', 'blather'] });
  process.kill(daemon.pid, 'SIGUSR1');
  await daemon.logged('received SIGUSR1');
  expect(daemon.stderr).toBe('');
});

test('--profile_options prints a profile at exit', async () => {
  const daemon = await startDaemon([], { args: ['-s', '--profile_options', 'cumulative,callers'] });
  await daemon.call('shutdown');
  expect((await daemon.finished).stdout).toMatch(/^cumulative .*\n +\d+ +\d+ +\(root\)/);
});
