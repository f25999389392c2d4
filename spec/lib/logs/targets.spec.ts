import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  closeSync,
  constants,
  createReadStream,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { program, startDaemon, testAsRoot } from '../../support/daemon';
import { onCleanup, scratch } from '../../support/scratch';
import { until } from '../../support/until';

const numbers = (count) => Array.from({ length: count }, (_, index) => `${index + 1}\n`).join('');

/** A real pipe that nobody reads until `read` is called. */
function unreadPipe(files) {
  execFileSync('mkfifo', ['-m', '600', files.path('fifo')]);
  const fd = openSync(files.path('fifo'), constants.O_RDWR);
  onCleanup(() => closeSync(fd));
  const pipe = { fd, text: '' };
  pipe.read = () => createReadStream(files.path('fifo'), 'utf8').on('data', (text) => (pipe.text += text));
  return pipe;
}

test.each(['/dev/stdout', '/dev/fd/1', '/proc/self/fd/1', '@DIR@/link'])(
  '%s is never rotated or reopened, so it works even as a socket',
  async (target) => {
    const files = scratch();
    symlinkSync('/dev/stdout', files.path('link'));
    const options = { stdout_logfile: target, stdout_logfile_maxbytes: 10 };
    const daemon = await startDaemon([program('a', 'seq 1000', options)], { files, supervisord: { silent: true } });
    await daemon.reaches('a', 'EXITED');
    await daemon.call('clearProcessLogs', 'a');
    await daemon.call('shutdown');
    expect(await daemon.finished).toEqual({ code: 0, stdout: numbers(1000), stderr: '' });
  },
);

testAsRoot("a daemon that has dropped privileges still writes to root's pipe", async () => {
  const files = scratch();
  chmodSync(files.dir, 0o777);
  const pipe = unreadPipe(files);
  const options = { files, supervisord: { user: 'nobody', silent: true }, stdio: ['ignore', pipe.fd, 'pipe'] };
  await startDaemon([program('a', 'id -un', { stdout_logfile: '/dev/stdout' })], options);
  pipe.read();
  expect(await until(() => pipe.text)).toBe('nobody\n');
});

test('workers that share a log share its rotation', async () => {
  const pool = { numprocs: 3, process_name: '%(process_num)d', stdout_logfile: '@DIR@/w.log' };
  const command = 'sh -c "for n in $(seq 100); do echo %(process_num)d-$n-padding; done"';
  const daemon = await startDaemon([program('w', command, { ...pool, stdout_logfile_maxbytes: 1000 })]);
  for (const number of [0, 1, 2]) await daemon.reaches(`w:${number}`, 'EXITED');
  await daemon.call('shutdown');
  await daemon.exited;
  const backups = readdirSync(daemon.dir).filter((name) => name.startsWith('w.log.'));
  expect(backups.filter((name) => daemon.read(name).length < 1000)).toEqual([]);
  const lines = ['w.log', ...backups].map(daemon.read).join('').trimEnd().split('\n');
  expect([lines.length, new Set(lines).size]).toEqual([300, 300]);
});

test('a full device is reported once, and neither the program nor the daemon is held up', async () => {
  const flood = program('a', 'head -c 20000000 /dev/zero', { stdout_logfile: '/dev/full' });
  const daemon = await startDaemon([flood], { supervisord: { logfile: '/dev/full' } });
  expect((await daemon.reaches('a', 'EXITED')).exitstatus).toBe(0);
  await daemon.call('shutdown');
  expect((await daemon.finished).stdout.match(/cannot write \(ENOSPC\)/g)).toHaveLength(1);
});

testAsRoot('logging resumes when a full disk has room again', async () => {
  const files = scratch();
  files.write('disk/placeholder', '');
  const mount = 'mount -t tmpfs -o size=64k none disk && head -c 65536 /dev/zero > disk/filler && exec "$@"';
  const talker = program('a', 'sh -c "while echo line; do sleep 0.02; done"', { stdout_logfile: '@DIR@/disk/a.log' });
  const daemon = await startDaemon([talker], { files, wrapper: ['unshare', '--mount', 'sh', '-c', mount, 'sh'] });
  await daemon.logged('cannot write (ENOSPC)');
  rmSync(`/proc/${daemon.pid}/root${files.path('disk/filler')}`);
  await daemon.logged('writing again');
  expect(await daemon.call('readProcessStdoutLog', 'a', 0, 5)).toBe('line\n');
});

test.each(['/dev/stdout', '@DIR@/fifo'])(
  'a stalled %s holds up only its writers, and loses nothing',
  async (target) => {
    const files = scratch();
    const pipe = unreadPipe(files);
    const sections = [program('loud', 'seq 2000000', { stdout_logfile: target }), program('other', 'seq 200000')];
    const daemon = await startDaemon(sections, {
      files,
      supervisord: { silent: true },
      stdio: ['ignore', pipe.fd, 'pipe'],
    });
    await daemon.reaches('other', 'EXITED');
    await daemon.logged('nothing is reading it');
    const { pid } = await daemon.reaches('loud', 'RUNNING');
    expect(Number(/wchar: (\d+)/.exec(readFileSync(`/proc/${pid}/io`, 'utf8'))[1])).toBeLessThan(2_000_000);
    pipe.read();
    await until(() => pipe.text.endsWith('\n2000000\n'));
    expect(pipe.text === numbers(2_000_000)).toBe(true);
  },
);

test('a stalled standard output does not keep the daemon from ending', async () => {
  const files = scratch();
  const stdio = ['ignore', unreadPipe(files).fd, 'pipe'];
  const daemon = await startDaemon([program('a', 'seq 30000', { stdout_logfile: '/dev/stdout' })], { files, stdio });
  await daemon.reaches('a', 'EXITED');
  process.kill(daemon.pid, 'SIGTERM');
  expect(await daemon.exited).toBe(0);
});

test('a log that cannot be opened fails the start, naming the file', async () => {
  const daemon = await startDaemon([program('a', 'true', { stdout_logfile: '@DIR@', startretries: 0 })]);
  expect((await daemon.reaches('a', 'FATAL')).spawnerr).toContain(`EISDIR (log file ${daemon.dir})`);
});
