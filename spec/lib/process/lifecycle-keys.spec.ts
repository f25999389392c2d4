// The added keys that the state machine and the logs act on themselves.
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { program, startDaemon } from '../../support/daemon';
import { until } from '../../support/until';
import { lines, sh } from '../features/support';

const crash = sh('echo >> runs; exit 1');

test('a oneshot that exits at once has succeeded, unless its code is unexpected', async () => {
  const job = { oneshot: true, startsecs: 30, startretries: 0 };
  const daemon = await startDaemon([
    program('good', 'true', { ...job, autostart: false }),
    program('bad', 'false', job),
  ]);
  expect(await daemon.ctl('start', 'good')).toMatchObject({ code: 0, stdout: 'good: started\n' });
  expect(await daemon.info('good')).toMatchObject({ statename: 'EXITED', exitstatus: 0, spawnerr: '' });
  await daemon.reaches('bad', 'FATAL');
});

test('restartpause grows by its factor, and a stop during it is final', async () => {
  const options = { restartpause: 0.01, restartpause_factor: 1e5, restartpause_max: 600 };
  const daemon = await startDaemon([program('a', crash, options)]);
  await daemon.logged(/exited: a[^]*exited: a/);
  expect(await daemon.ctl('stop', 'a')).toMatchObject({ code: 0, stdout: 'a: stopped\n' });
  expect(await daemon.info('a')).toMatchObject({ statename: 'STOPPED' });
  expect(daemon.read('runs')).toBe('\n\n');
});

test('startretries=-1 does not give up', async () => {
  const daemon = await startDaemon([program('a', crash, { startsecs: 30, startretries: -1, restartpause: 0.01 })]);
  await until(() => daemon.read('runs').length > 20);
  expect(daemon.read('supervisord.log')).not.toContain('FATAL');
});

test('rlimit_* are the limits of the child', async () => {
  const options = { rlimit_nofile: '100:200', rlimit_core: 0, rlimit_as: '4GB' };
  const daemon = await startDaemon([program('a', 'sleep 600', options)]);
  const limits = readFileSync(`/proc/${(await daemon.reaches('a', 'RUNNING')).pid}/limits`, 'utf8');
  expect(limits).toMatch(/core file size +0 [^]*open files +100 +200 [^]*address space +4294967296 /);
});

test('prefixed lines stay whole on a shared target', async () => {
  const chatter = (name) =>
    program(name, sh(`for i in $(seq 300); do printf ${name}; printf ${name}; echo; done; printf end`), {
      ...{ stdout_logfile: '@DIR@/shared', log_prefix: '"%(program_name)s | "', log_timestamps: name === 'b' },
    });
  const daemon = await startDaemon([chatter('a'), chatter('b')]);
  await Promise.all(['a | end\n', 'b | end\n'].map((last) => daemon.logged(last, 'shared')));
  const whole = /^(a \| (aa|end)|\d{4}-\d\d-\d\d \d\d:\d\d:\d\d,\d{3} b \| (bb|end))$/;
  expect(lines(daemon.read('shared')).filter((line) => whole.test(line))).toHaveLength(602);
});

test('logfile_compress gzips the backups, and loses nothing', async () => {
  const log = { stdout_logfile: '@DIR@/out', stdout_logfile_maxbytes: '100KB', stdout_logfile_backups: 50 };
  const daemon = await startDaemon([program('a', 'seq 200000', { ...log, logfile_compress: true })]);
  await daemon.reaches('a', 'EXITED');
  await daemon.call('shutdown');
  await daemon.exited;
  const count = readdirSync(daemon.dir).filter((name) => name.startsWith('out.')).length;
  const backups = Array.from({ length: count }, (_, index) => daemon.path(`out.${count - index}.gz`));
  const text = backups.map((file) => gunzipSync(readFileSync(file))).join('') + daemon.read('out');
  expect(count).toBeGreaterThan(2);
  expect(text === Array.from({ length: 200_000 }, (_, index) => `${index + 1}\n`).join('')).toBe(true);
});

test('log_format=json makes each entry one JSON line, in the file and on stdout', async () => {
  const daemon = await startDaemon([program('a', '"/no \\"such"')], { supervisord: { log_format: 'json' } });
  await until(() => daemon.stdout.includes('spawnerr'));
  for (const text of [await daemon.logged('spawnerr'), daemon.stdout]) {
    const entries = lines(text).map((line) => JSON.parse(line));
    expect(entries).toContainEqual(
      expect.objectContaining({ level: 'info', message: `spawnerr: can't find command '/no "such'` }),
    );
  }
});
