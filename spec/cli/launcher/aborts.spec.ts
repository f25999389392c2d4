// Conditions under which Node, left to itself, aborts or hangs.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { Fault } from '../../../rpc/contract/faults';
import { bin, childrenOf, program, run, startDaemon, testAsRoot } from '../../support/daemon';
import { install, upgrade } from '../../support/handover';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';
import { startWebDaemon } from '../../support/web';
import { httpRequest, wire } from '../../support/wire';

const python = (code) => ['python3', '-c', `import ctypes, os, sys\n${code}\nos.execvp(sys.argv[1], sys.argv[1:])`];

let strangers = 0;
/** A user with no passwd entry and no other process, so that a limit of processes counts only this test's. */
function stranger() {
  const uid = 1_000_000_000 + process.pid * 100 + strangers++;
  const files = scratch();
  chmodSync(files.dir, 0o777);
  const become = ['env', '-u', 'HOME', 'setpriv', `--reuid=${uid}`, `--regid=${uid}`, '--clear-groups'];
  const executable = install(files, 'package');
  return { uid, files, become, executable };
}

test('it exits cleanly after its terminal has hung up', async () => {
  const wrapper = python(`
master, slave = os.openpty()
for fd in 0, 1, 2: os.dup2(slave, fd)
if os.fork() == 0:
    import time; time.sleep(600)`);
  const daemon = await startDaemon([], { wrapper });
  const [holder] = childrenOf(daemon.pid);
  process.kill(holder, 'SIGKILL');
  await daemon.logged(`reaped unknown pid ${holder}`);
  await daemon.call('shutdown');
  expect(await daemon.exited).toBe(0);
});

test('the daemon and the client work in a directory that has been removed', async () => {
  const files = scratch();
  const removed = ['sh', '-c', 'cd "$(mktemp -dp .)" && rmdir "$PWD" && exec "$@"', 'sh'];
  const daemon = await startDaemon([program('a')], { files, wrapper: removed });
  await daemon.reaches('a', 'RUNNING');
  const ctl = (...args) => run('sh', [...removed.slice(1), bin('supervisorctl'), ...args], { cwd: files.dir }).finished;
  for (const action of ['status', 'reread', 'upgrade', 'reload']) {
    expect([action, await ctl('-c', files.path('supervisord.conf'), action)]).toMatchObject([action, { code: 0 }]);
  }
  await daemon.reaches('a', 'RUNNING');
  expect((await ctl('-c', 'supervisord.conf', 'status')).stderr).toContain('could not find config file');
});

testAsRoot('they work for a user with no passwd entry and no HOME', async () => {
  const { files, become, executable } = stranger();
  const daemon = await startDaemon([program('a', 'sleep 600', { login_env: true })], {
    files,
    executable,
    wrapper: become,
  });
  await daemon.reaches('a', 'RUNNING');
  await upgrade(daemon);
  const config = files.write(
    'client.conf',
    '[supervisorctl]\nserverurl=unix://@DIR@/supervisor.sock\nhistory_file=~\n',
  );
  const command = [...become.slice(1), files.path('package/bin/supervisorctl'), '-c', config, 'pid'];
  expect(await run('env', command, { cwd: files.dir }).finished).toEqual({
    code: 0,
    stdout: `${daemon.pid}\n`,
    stderr: '',
  });
});

const DENY_WRITABLE_CODE = python('assert ctypes.CDLL(None).prctl(65, 1, 0, 0, 0) == 0');
const canDeny = spawnSync('python3', [...DENY_WRITABLE_CODE.slice(1), 'true']).status === 0;

// PR_SET_MDWE came with Linux 6.3.
(canDeny ? test : test.skip)('they work, without a word, where writable code is denied', async () => {
  const sections = [program('a', 'sh -c "echo ready; exec sleep 600"', { ready_check: 'log:re+ady' })];
  const daemon = await startWebDaemon(sections, { wrapper: DENY_WRITABLE_CODE });
  await daemon.reaches('a', 'RUNNING');
  await upgrade(daemon);
  for (const path of ['/', '/metrics', '/api/openapi.json']) expect((await daemon.get(path)).status).toBe(200);
  const command = [...DENY_WRITABLE_CODE.slice(1), bin('supervisorctl'), '-c', daemon.path('supervisord.conf'), 'pid'];
  expect(await run('python3', command).finished).toEqual({ code: 0, stdout: `${daemon.pid}\n`, stderr: '' });
  expect(daemon.stderr).toBe('');
});

testAsRoot('it starts with as few as five threads, and says so if it cannot have them', async () => {
  const { files, become, executable } = stranger();
  const limited = (count) => [...become, 'prlimit', `--nproc=${count}`];
  const options = { files, executable, supervisord: { minprocs: 1 } };
  await expect(startDaemon([], { ...options, wrapper: limited(4) })).rejects.toThrow(/127: .*cannot start its threads/);
  const daemon = await startDaemon([program('a')], { ...options, wrapper: limited(11) });
  await daemon.reaches('a', 'RUNNING');
  expect(readdirSync(`/proc/${daemon.pid}/task`).length).toBeLessThanOrEqual(5);
});

test('it runs and upgrades within a gigabyte of addresses', async () => {
  const daemon = await startDaemon([program('a')], { wrapper: ['prlimit', `--as=${2 ** 30}`] });
  await upgrade(daemon);
  await daemon.reaches('a', 'RUNNING');
  expect(daemon.stderr).toBe('');
});

testAsRoot('in an upgrade, the launcher waits for threads that it would otherwise not start without', async () => {
  const { uid, files, become, executable } = stranger();
  const launcher = [files.path('package/build/launcher'), '--upgrade', '', '--', executable, '-v'];
  const started = run('env', [...become.slice(1), 'prlimit', '--nproc=2:100', ...launcher]);
  const isPausing = () => /^Name:\slauncher\n[^]*^State:\sS/m.test(readFileSync(`/proc/${started.pid}/status`, 'utf8'));
  await until(isPausing);
  execFileSync('prlimit', [`--pid=${started.pid}`, '--nproc=100'], { uid, gid: uid });
  expect(await started.finished).toEqual({ code: 0, stdout: '4.2.5\n', stderr: '' });
});

test('too few descriptors to start with are named', async () => {
  const { code, stderr } = await run('prlimit', ['--nofile=18', bin('supervisord'), '-v']).finished;
  expect([code, stderr]).toEqual([127, expect.stringContaining('limit of open files')]);
});

describe.each(['nofile', 'nproc'])('with nothing left of %s', (resource) => {
  testAsRoot('it outlives the first use of each feature, and recovers', async () => {
    const { uid, files, become, executable } = stranger();
    const ECHO = 'sh -c "while read line; do seq 500; echo $line; done"';
    const sections = [
      program('writer', ECHO, {
        stdout_logfile: '@DIR@/writer.log',
        stdout_logfile_maxbytes: 1000,
        logfile_compress: true,
        ready_check: 'log:^go$',
        ready_timeout: 600,
      }),
      program('late', 'sleep 600', { autostart: false, startretries: 0, ready_check: 'true' }),
    ];
    // With no activity log, nothing has used Node's thread pool yet.
    const supervisord = { logfile: '/dev/null', logfile_maxbytes: 0, statedir: '@DIR@/state' };
    const daemon = await startWebDaemon(sections, { files, executable, wrapper: become, supervisord });
    await until(async () => (await daemon.info('writer')).pid);
    const limit = (soft) =>
      execFileSync('prlimit', [`--pid=${daemon.pid}`, `--${resource}=${soft}:`], { uid, gid: uid });
    const browser = wire(daemon.port);
    expect(await browser.status(httpRequest('GET /healthz'))).toBe(200);
    const open = new Set(readdirSync(`/proc/${daemon.pid}/fd`).map(Number));
    limit(resource === 'nofile' ? [...Array(1000).keys()].find((fd) => !open.has(fd)) : 1);

    await daemon.call('sendProcessStdin', 'writer', 'go\n');
    await daemon.reaches('writer', 'RUNNING');
    await expect(daemon.call('startProcess', 'late')).rejects.toThrow('SPAWN_ERROR');
    await expect(daemon.call('extended.upgrade')).rejects.toThrow();
    for (const method of ['reloadConfig', 'clearAllProcessLogs', 'extended.getHostStats']) {
      await daemon.call(method).catch((error) => expect(error).toBeInstanceOf(Fault));
    }
    expect(await browser.status(httpRequest('GET /metrics'))).toBeGreaterThanOrEqual(200);

    limit(1000);
    expect(await daemon.call('startProcess', 'late')).toBe(true);
    for (const path of ['/', '/metrics', '/api/openapi.json']) expect((await daemon.get(path)).status).toBe(200);
    expect(daemon.stderr).toBe('');
  });
});
