import fc from 'fast-check';
import { readdirSync, readlinkSync } from 'node:fs';
import { release } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { ADOPT, keep, kill, succession } from '../../../support/handover';
import { COUNTER, expectConsecutive, untilLogGrows, wholeLog } from '../../../support/counter';
import { bin, configure, isAlive, isRoot, program, run, section, startDaemon } from '../../../support/daemon';
import { until } from '../../../support/until';

const moments = (count, max) => fc.sample(fc.noBias(fc.nat(max)), { numRuns: count });

test.each([
  ['shutdown --keep', keep],
  ['kill -9', kill],
])(
  'a program counts through 20 rounds of %s with one pid, and each number is logged once',
  async (_, end) => {
    const { files, start } = succession();
    const log = { stdout_logfile: '@DIR@/count.log', stdout_logfile_maxbytes: '100KB', stdout_logfile_backups: 1000 };
    const sections = [program('count', COUNTER, { ...log, stdout_events_enabled: true })];
    let daemon = await start(sections);
    const first = await daemon.reaches('count', 'RUNNING');
    for (const moment of moments(20, 100)) {
      await sleep(moment);
      await end(daemon);
      daemon = await start(sections);
      expect(await daemon.info('count')).toMatchObject({ pid: first.pid, start: first.start, statename: 'RUNNING' });
    }
    await untilLogGrows(files, 'count.log');
    await daemon.call('shutdown');
    await daemon.exited;
    expect(isAlive(first.pid)).toBe(false);
    expectConsecutive(wholeLog(files, 'count.log'));
  },
  180_000,
);

test('a daemon that is killed while it spawns leaves no program to be run twice', async () => {
  const { files, start } = succession();
  const script = `sh -c 'echo $SUPERVISOR_PROCESS_NAME >> @DIR@/started; exec sleep 600'`;
  const sections = [program('many', script, { numprocs: 150, process_name: '%(process_num)d' })];
  const config = configure(files, sections, { supervisord: ADOPT });
  const started = () => files.read('started').split('\n').filter(Boolean);
  for (let round = 0; round < 12 && started().length < 150; round++) {
    const before = started().length;
    const daemon = run(bin('supervisord'), ['-n', '-c', config], { cwd: files.dir });
    await until(() => started().length > before || before === 150);
    await kill(daemon);
  }
  const daemon = await start(sections);
  await until(async () => (await daemon.call('getAllProcessInfo')).every(({ statename }) => statename === 'RUNNING'));
  await until(() => new Set(started()).size === 150);
  expect(started()).toHaveLength(150);
}, 120_000);

test('stdin, signals, AUTO logs, /dev/stdout and stop work on an adopted program, also after an upgrade', async () => {
  const { start } = succession();
  const script = `sh -c 'trap "echo usr1 >&2" USR1; echo first; while :; do read line && echo "$line" >/dev/stdout; done'`;
  const sections = [program('echo', script)];
  const first = await start(sections);
  const { pid } = await first.reaches('echo', 'RUNNING');
  await until(() => first.call('readProcessStdoutLog', 'echo', 0, 0));
  expect(await first.ctl('shutdown', '--keep')).toMatchObject({ code: 0, stdout: 'Shut down\n' });
  await first.exited;
  const daemon = await start(sections);
  await daemon.logged(`adopted: 'echo' with pid ${pid}`);
  expect((await daemon.ctl('upgrade')).code).toBe(0);
  await daemon.call('sendProcessStdin', 'echo', 'second\n');
  await until(async () => (await daemon.call('readProcessStdoutLog', 'echo', 0, 0)) === 'first\nsecond\n');
  await daemon.call('signalProcess', 'echo', 'USR1');
  await until(async () => (await daemon.call('readProcessStderrLog', 'echo', 0, 0)) === 'usr1\n');
  await kill(daemon);
  const last = await start(sections);
  expect((await last.info('echo')).pid).toBe(pid);
  await last.call('stopProcess', 'echo');
  expect(isAlive(pid)).toBe(false);
});

test('an adopted program that exits is restarted, and its status is given or said to be unknown', async () => {
  const { start } = succession();
  const sections = [program('job', `sh -c 'read line; exit 7'`)];
  await kill(await start(sections));
  const daemon = await start(sections);
  const { pid } = await daemon.info('job');
  await daemon.call('sendProcessStdin', 'job', '\n');
  const [major, minor] = release().split('.').map(Number);
  const status = major * 1000 + minor >= 6015 ? '7' : '(7|unknown)';
  await daemon.logged(new RegExp(`exited: job \\(exit status ${status}; not expected\\)`));
  expect((await daemon.reaches('job', 'RUNNING')).pid).not.toBe(pid);
});

test('what died, changed, vanished or was stopped is dealt with, and listeners restart', async () => {
  const { files, start } = succession();
  const slow = `sh -c 'trap "sleep 0.3; echo old ends >> @DIR@/order; exit" INT; echo old >> @DIR@/order; while :; do sleep 0.05; done'`;
  const common = [
    program('died'),
    program('once', 'sleep 600', { autorestart: false }),
    program('stopped'),
    section('eventlistener:ear', { command: 'sleep 600', events: 'TICK_60', startsecs: 0 }),
  ];
  const first = await start([...common, program('changed', slow, { stopsignal: 'INT' }), program('vanished')]);
  await first.call('stopProcess', 'stopped');
  await first.logged('old', 'order');
  const old = Object.fromEntries((await first.call('getAllProcessInfo')).map(({ name, pid }) => [name, pid]));
  await kill(first);
  for (const pid of [old.died, old.once]) process.kill(pid, 'SIGKILL');
  await until(() => !isAlive(old.died) && !isAlive(old.once));

  const daemon = await start([...common, program('changed', `sh -c 'echo new >> @DIR@/order; exec sleep 600'`)]);
  expect(await daemon.logged('new', 'order')).toBe('old\nold ends\nnew\n');
  await daemon.reaches('once', 'EXITED');
  for (const name of ['died', 'ear']) {
    await until(async () => (await daemon.reaches(name, 'RUNNING')).pid !== old[name], `${name} to restart`);
  }
  expect((await daemon.info('stopped')).statename).toBe('STOPPED');
  expect([old.changed, old.vanished, old.ear].filter(isAlive)).toEqual([]);
  const log = files.read('supervisord.log');
  expect(log).toContain(`died (pid ${old.died}) ended while no daemon was running`);
  expect(log).toContain(`stopping changed (pid ${old.changed}) of the last daemon: its config has changed`);
  expect(log).toContain(`stopping vanished (pid ${old.vanished}) of the last daemon: it is no longer in the config`);
});

test('after a plain shutdown or a reload, programs start afresh', async () => {
  const { files, start } = succession();
  const first = await start([program('one')]);
  await first.call('stopProcess', 'one');
  await first.call('restart');
  await first.reaches('one', 'RUNNING');
  await first.call('shutdown');
  await first.exited;
  expect(readdirSync(files.path('state'), { recursive: true })).toHaveLength(1);
  await (await start([program('one')])).reaches('one', 'RUNNING');
});

test('a kill in the middle of a shutdown leaves the next daemon to finish the stop and start afresh', async () => {
  const { start } = succession();
  const stubborn = `sh -c 'trap "" TERM; echo ready; exec sleep 600'`;
  const sections = [program('slow', stubborn, { stopwaitsecs: 2, stdout_logfile: '@DIR@/slow.log' })];
  const first = await start(sections);
  await first.logged('ready', 'slow.log');
  const { pid } = await first.info('slow');
  await first.call('shutdown');
  await first.logged('waiting for slow to die');
  await kill(first);
  const daemon = await start(sections);
  expect((await daemon.reaches('slow', 'RUNNING')).pid).not.toBe(pid);
  expect(isAlive(pid)).toBe(false);
});

test('shutdown --keep also keeps half a line and unsent input, for one use', async () => {
  const { files, start } = succession();
  const script = `sh -c 'printf half; until [ -e @DIR@/go ]; do sleep 0.02; done; head -c 300000 | wc -c; exec cat'`;
  const sections = [program('reader', script, { log_prefix: '>', stdout_logfile: '@DIR@/out.log' })];
  const first = await start(sections);
  await first.call('sendProcessStdin', 'reader', 'x'.repeat(300_000));
  await keep(first);
  files.write('go', '');
  const second = await start(sections);
  await second.logged('\n', 'out.log');
  await kill(second);
  const third = await start(sections);
  await third.call('sendProcessStdin', 'reader', 'end\n');
  expect(await third.logged('end', 'out.log')).toBe('>half300000\n>end\n');
});

test('FastCGI processes end up with one socket, be they adopted or restarted', async () => {
  const { start } = succession();
  const pool = { command: 'sleep 600', socket: 'unix://@DIR@/fcgi.sock', numprocs: 2, process_name: '%(process_num)d' };
  const sections = [section('fcgi-program:web', { ...pool, startsecs: 0 })];
  await kill(await start(sections));
  const daemon = await start(sections);
  await daemon.logged(/adopted: '1'|socket is out of reach/);
  await daemon.reaches('web:1', 'RUNNING');
  await daemon.call('stopProcess', 'web:0');
  await daemon.call('startProcess', 'web:0');
  const [first, second] = (await daemon.call('getAllProcessInfo')).map(({ pid }) => `/proc/${pid}/fd/0`);
  expect(readlinkSync(first)).toBe(readlinkSync(second));
});

test('shutdown --keep is refused without adopt', async () => {
  const daemon = await startDaemon([program('one')]);
  expect(await daemon.ctl('shutdown', '--keep')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('adopt=true'),
  });
  expect((await daemon.info('one')).statename).toBe('RUNNING');
});

test('kill_orphans spares programs in an upgrade, and ends them with the daemon', async () => {
  const { start } = succession();
  const daemon = await start([program('one', 'sleep 600', { user: isRoot ? 'nobody' : undefined })], {
    supervisord: { adopt: false, kill_orphans: true },
  });
  const { pid } = await daemon.reaches('one', 'RUNNING');
  expect((await daemon.ctl('upgrade')).code).toBe(0);
  expect(isAlive(pid)).toBe(true);
  await kill(daemon);
  await until(() => !isAlive(pid));
});
