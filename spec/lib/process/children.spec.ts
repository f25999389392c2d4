import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { childrenOf, isAlive, program, startDaemon, testAsRoot } from '../../support/daemon';
import { onCleanup, scratch } from '../../support/scratch';
import { until } from '../../support/until';

/** What the command prints under the daemon. */
async function outputOf(command, keys = {}, options = {}) {
  const daemon = await startDaemon(
    [program('a', command, { redirect_stderr: true, autorestart: false, ...keys })],
    options,
  );
  await daemon.reaches('a', 'EXITED');
  return daemon.call('readProcessStdoutLog', 'a', 0, 0);
}

const inShell = (script) => ['sh', '-c', `${script}; exec "$@"`, 'sh'];

test('a child can open /dev/stdout', async () => {
  expect(await outputOf('sh -c "echo ok > /dev/stdout"')).toBe('ok\n');
});

test('a child has descriptors 0 to 2 only, and no signal ignored or blocked', async () => {
  const daemon = await startDaemon([program('a')], { wrapper: inShell("trap '' HUP; exec 7</dev/null") });
  const { pid } = await daemon.info('a');
  await until(() => readdirSync(`/proc/${pid}/fd`).join() === '0,1,2');
  expect(readFileSync(`/proc/${pid}/status`, 'utf8')).toMatch(/SigBlk:\t0+\nSigIgn:\t0+\n/);
});

test('a child leads a process group in the session of the daemon, its parent', async () => {
  const daemon = await startDaemon([program('a')]);
  const { pid } = await daemon.info('a');
  const ids = (of) => readFileSync(`/proc/${of}/stat`, 'utf8').split(' ').slice(3, 6).map(Number);
  expect(ids(pid)).toEqual([daemon.pid, pid, ids(daemon.pid)[2]]);
});

test.each([
  [1500, 1024, '1500\n'],
  [600, 1024, '1024\n'],
])('started with %d descriptors and minfds=%d, a child may have %j', async (limit, minfds, expected) => {
  const options = { wrapper: inShell(`ulimit -Sn ${limit}`), supervisord: { minfds } };
  expect(await outputOf('sh -c "ulimit -Sn"', {}, options)).toBe(expected);
});

test('variables reach a child whatever their names and bytes, and none of ours is added', async () => {
  const wrapper = ['sh', '-c', 'exec env "discovery.type=one node" "RAW=$(printf \'\\377\')" "$@"', 'sh'];
  const daemon = await startDaemon([program('a')], { wrapper });
  const entries = await until(async () => readFileSync(`/proc/${(await daemon.info('a')).pid}/environ`, 'latin1'));
  expect(entries.match(/(?<=^|\0)(discovery|RAW|SUPERVISORD)[^\0]*/g).sort()).toEqual([
    'RAW=\xff',
    'discovery.type=one node',
  ]);
});

testAsRoot("a child gets all its user's groups, and keeps the daemon's HOME", async () => {
  const files = scratch();
  files.write('group', `${readFileSync('/etc/group', 'utf8')}extra:x:54321:nobody\n`);
  const wrapper = ['unshare', '--mount', ...inShell('mount --bind group /etc/group')];
  const output = await outputOf(
    'sh -c "id -G; echo $HOME"',
    { user: 'nobody' },
    { files, wrapper, env: { HOME: '/kept' } },
  );
  expect(output).toBe('65534 54321\n/kept\n');
});

test('death by a real-time signal is no expected exit', async () => {
  const daemon = await startDaemon([program('a', 'sleep 600', { autorestart: false })]);
  process.kill((await daemon.info('a')).pid, 40);
  expect((await daemon.reaches('a', 'EXITED')).exitstatus).toBe(-1);
  await daemon.logged('terminated by signal 40; not expected');
});

test('a process has exited even while a grandchild holds its pipes', async () => {
  const grandchild = Number(await outputOf('sh -c "sleep 600 & echo $!"'));
  onCleanup(() => process.kill(grandchild));
  expect(isAlive(grandchild)).toBe(true);
});

test('killasgroup ends a grandchild that ignores the stop signal, even though the leader went quietly', async () => {
  const command = `sh -c "sh -c 'trap : TERM; echo $0; while :; do sleep 1; done' up & echo $!; wait"`;
  const keys = { stopasgroup: true, stopwaitsecs: 1, stdout_logfile: '@DIR@/out' };
  const daemon = await startDaemon([program('a', command, keys)]);
  const grandchild = Number(/^\d+$/m.exec(await daemon.logged(/\n.*\n/, 'out'))[0]);
  await daemon.call('stopProcess', 'a');
  await until(() => !isAlive(grandchild));
  await daemon.logged('stopped: a (terminated by SIGTERM)');
});

test('a stop straight after a start is never lost', async () => {
  const daemon = await startDaemon([program('a', 'sleep 600', { autostart: false, stopwaitsecs: 600 })]);
  const pair = ['startProcess', 'stopProcess'].map((name) => ({ methodName: `supervisor.${name}`, params: ['a'] }));
  expect(await daemon.call('system.multicall', Array(50).fill(pair).flat())).toEqual(Array(100).fill(true));
});

test('a timeout of years does not fire at once', async () => {
  const keys = { startsecs: 10 ** 8, stopwaitsecs: 10 ** 8, stdout_logfile: '@DIR@/out' };
  const daemon = await startDaemon([
    program('a', `sh -c "trap '' TERM; echo up; exec sleep 600"`, keys),
    program('clock', 'sleep 600', { autostart: false, startsecs: 1 }),
  ]);
  await daemon.logged('up', 'out');
  expect((await daemon.info('a')).statename).toBe('STARTING');
  await daemon.call('stopProcess', 'a', false);
  await daemon.call('startProcess', 'clock');
  expect([(await daemon.info('a')).statename, daemon.stderr]).toEqual(['STOPPING', '']);
});

test('a quick exit 0 is a failed start, unless startsecs is 0', async () => {
  const daemon = await startDaemon([
    program('quick', 'true', { startsecs: 60, startretries: 0 }),
    program('zero', 'true'),
  ]);
  expect((await daemon.reaches('quick', 'FATAL')).spawnerr).toMatch(/^Exited too quickly/);
  expect((await daemon.reaches('zero', 'EXITED')).spawnerr).toBe('');
});

test('running out of descriptors fails those spawns only, and leaks nothing', async () => {
  const pool = { numprocs: 100, process_name: '%(process_num)d', autostart: false, startretries: 0 };
  const options = { wrapper: inShell('ulimit -n 250'), supervisord: { minfds: 100 } };
  const daemon = await startDaemon([program('first', 'true'), program('p', 'sleep 600', pool)], options);
  const descriptors = () => readdirSync(`/proc/${daemon.pid}/fd`).length;
  await daemon.reaches('first', 'EXITED');
  await daemon.call('removeProcessGroup', 'first');
  const before = descriptors();
  await daemon.call('startAllProcesses');
  const outcomes = (await daemon.call('getAllProcessInfo')).map(
    (info) => `${info.statename} ${info.spawnerr.slice(0, 19)}`,
  );
  expect(new Set(outcomes)).toEqual(new Set(['RUNNING ', 'FATAL too many open files']));
  await daemon.call('stopAllProcesses');
  expect([descriptors(), childrenOf(daemon.pid)]).toEqual([before, []]);
  expect(await daemon.call('startProcess', 'p:99')).toBe(true);
});

testAsRoot('running out of processes fails that spawn only, and leaks nothing', async () => {
  const files = scratch();
  chmodSync(files.dir, 0o777);
  const sections = [program('a', 'sleep 600', { autostart: false, startretries: 0 })];
  const daemon = await startDaemon(sections, { files, supervisord: { user: 'nobody' } });
  const asNobody = { uid: 65534, gid: 65534 };
  const limitTo = (count) => execFileSync('prlimit', [`--pid=${daemon.pid}`, `--nproc=${count}:`], asNobody);
  const before = readdirSync(`/proc/${daemon.pid}/fd`);
  limitTo(1);
  await expect(daemon.call('startProcess', 'a')).rejects.toThrow('SPAWN_ERROR');
  expect((await daemon.info('a')).spawnerr).toBe("Too many processes in process table to spawn 'a'");
  expect(readdirSync(`/proc/${daemon.pid}/fd`)).toEqual(before);
  limitTo(1000);
  expect(await daemon.call('startProcess', 'a')).toBe(true);
});

test('a child with no memory to run in fails alone', async () => {
  const starved = program('starved', 'sleep 600', { rlimit_as: 4096, startsecs: 60, startretries: 0 });
  const daemon = await startDaemon([starved, program('other')]);
  await daemon.reaches('starved', 'FATAL');
  expect((await daemon.info('other')).statename).toBe('RUNNING');
});

testAsRoot('as PID 1 it reaps orphans, and loses no exit status of its own children', async () => {
  const sections = [
    program('parent', 'sh -c "for n in 1 2 3; do (sleep 0.1 &); done; exec sleep 600"'),
    program('own', 'sh -c "sleep 0.1; exit 7"', { autorestart: false }),
  ];
  const daemon = await startDaemon(sections, { wrapper: ['unshare', '--pid', '--fork', '--mount-proc'] });
  expect(await daemon.call('getPID')).toBe(1);
  await daemon.logged(/(reaped unknown pid \d+ \(exit status 0\)[^]*){3}/);
  expect((await daemon.reaches('own', 'EXITED')).exitstatus).toBe(7);
});

test('the debug log quotes output that is not UTF-8, and then notes the exit', async () => {
  const printer = program('a', String.raw`printf 'a\210\351\n'`, { autorestart: false });
  const daemon = await startDaemon([printer], { supervisord: { loglevel: 'debug' } });
  expect(await daemon.logged('exited: a')).toMatch(/Undecodable: b'a\\x88\\xe9\\n'\n[^]*received SIGCHLD indicating/);
});
