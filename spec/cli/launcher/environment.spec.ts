import {
  chmodSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { printed } from '../../support/console';
import { bin, configure, control, program, run, startDaemon, testAsRoot } from '../../support/daemon';
import { install, succession, upgrade } from '../../support/handover';
import { rawWords } from '../../support/raw-bytes';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';

/** Every variable in the command-line docs of Node 20 to 26 but TZ and NO_COLOR, and some that they leave out. */
function runtimeVariables(files) {
  const trace = files.path('trace');
  const script = files.write('agent.js', `require('fs').writeFileSync('${trace}', ''); console.log('agent')`);
  return {
    FORCE_COLOR: '3',
    GRPC_TRACE: 'all',
    NODE_CHANNEL_FD: '77',
    NODE_COMPILE_CACHE: trace,
    NODE_COMPILE_CACHE_PORTABLE: '1',
    NODE_COMPILE_CACHE_READONLY: '1',
    NODE_DEBUG: '*',
    NODE_DEBUG_NATIVE: 'CODE_CACHE',
    NODE_DISABLE_COLORS: '1',
    NODE_DISABLE_COMPILE_CACHE: '1',
    NODE_EXTRA_CA_CERTS: files.path('missing.pem'),
    NODE_ICU_DATA: files.path('missing'),
    NODE_NO_WARNINGS: '1',
    NODE_OPTIONS: `--require ${script} --inspect=127.0.0.1:0`,
    NODE_PATH: files.dir,
    NODE_PENDING_DEPRECATION: '1',
    NODE_PENDING_PIPE_INSTANCES: '1',
    NODE_PRESERVE_SYMLINKS: '1',
    NODE_PRESERVE_SYMLINKS_MAIN: '1',
    NODE_REDIRECT_WARNINGS: trace,
    NODE_REPL_EXTERNAL_MODULE: script,
    NODE_REPL_HISTORY: trace,
    NODE_SKIP_PLATFORM_CHECK: '1',
    NODE_TEST_CONTEXT: 'child',
    NODE_TLS_REJECT_UNAUTHORIZED: '0',
    NODE_UNIQUE_ID: '1',
    NODE_USE_ENV_PROXY: '1',
    NODE_USE_SYSTEM_CA: '1',
    NODE_V8_COVERAGE: trace,
    OPENSSL_CONF: files.write('openssl.cnf', 'nodejs_conf = [broken'),
    OPENSSL_MODULES: files.dir,
    SSL_CERT_DIR: files.dir,
    SSL_CERT_FILE: script,
    UV_THREADPOOL_SIZE: '64',
    UV_USE_IO_URING: '1',
  };
}

const FOR_PACKAGES = { DEBUG: '*', READABLE_STREAM: 'disable', YARGS_MIN_NODE_VERSION: '99' };

const environOf = (pid) => readFileSync(`/proc/${pid}/environ`, 'latin1').split('\0').slice(0, -1);
const threadsOf = (pid) => readdirSync(`/proc/${pid}/task`).length;

test.each([
  ['supervisord', '--version'],
  ['supervisorctl', '--help'],
  ['supvisorsctl', '--help'],
  ['supvisors_breed', '--help'],
  ['echo_supervisord_conf'],
  ['pidproxy', 'no.pid', 'echo', 'hello'],
])("Node's variables do not act on %s", async (name, ...args) => {
  const files = scratch();
  const plain = await run(bin(name), args).finished;
  const env = { ...process.env, ...runtimeVariables(files), ...FOR_PACKAGES };
  expect(await run(bin(name), args, { env }).finished).toEqual({ ...plain, code: 0 });
  expect(existsSync(files.path('trace'))).toBe(false);
});

test('the daemon does not see them, before or after an upgrade, but its config does', async () => {
  const files = scratch();
  const variables = runtimeVariables(files);
  const sections = [program('a', 'echo %(ENV_NODE_DEBUG_NATIVE)s', { stdout_logfile: '@DIR@/a.log' })];
  const daemon = await startDaemon(sections, { files, env: { ...variables, ...FOR_PACKAGES } });
  await daemon.logged('CODE_CACHE\n', 'a.log');
  const ours = ['UV_USE_IO_URING=0', 'NODE_OPTIONS=--inspect-port=..:0 --no-deprecation'];
  const seen = () => environOf(daemon.pid).filter((entry) => entry.split('=')[0] in variables);
  expect(seen()).toEqual(ours);
  await upgrade(daemon);
  expect(seen()).toEqual(ours);
  expect(threadsOf(daemon.pid)).toBeLessThan(20);
  expect([daemon.stderr, existsSync(files.path('trace'))]).toEqual(['', false]);
});

test('SUPERVISORD_TS_NODE_OPTIONS gives our own Node its flags, also after an upgrade', async () => {
  const files = scratch();
  const script = files.write('agent.js', `require('fs').appendFileSync('@DIR@/pids', process.pid + '\\n')`);
  const env = { SUPERVISORD_TS_NODE_OPTIONS: ` --require ${script}  --max-old-space-size=200` };
  const daemon = await startDaemon([], { files, env });
  await upgrade(daemon);
  expect(files.read('pids').split('\n').map(Number)).toEqual([daemon.pid, expect.any(Number), daemon.pid, 0]);
});

test('SUPERVISORD_TS_FILE_THREADS sets the size of the pool, and a bad one is named', async () => {
  const start = (count) => startDaemon([], { env: { SUPERVISORD_TS_FILE_THREADS: count } });
  const [usual, larger] = [await start(''), await start('9')];
  expect(threadsOf(larger.pid) - threadsOf(usual.pid)).toBe(5);
  await expect(start('many')).rejects.toThrow(/127: .*1 to 1024 in SUPERVISORD_TS_FILE_THREADS/);
});

describe('a program gets exactly the environment that we were given', () => {
  const GIVEN = [
    `PATH=${process.env.PATH}`,
    'NODE_OPTIONS=--require ./caf\xe9.js',
    'UV_USE_IO_URING=1',
    'NODE_a.b=odd and hidden',
    'discovery.type=it\'s "one"\n$(node)\n',
    'caf\xe9=\xff\xfe',
    'EMPTY=',
    ...['PWD=/elsewhere', 'OLDPWD=/gone', 'SHLVL=7', '_=/bin/other', 'IFS=:', 'OPTIND=9', 'PS1=>', 'PPID=1'],
    ...['script=1', 'package=2', 'launcher=3'],
    ...['a.b', 'c-d', 'LARGE'].map((name) => `${name}=${'\xe9x'.repeat(60_000)}`),
  ];
  const startWith = (files, given, ...command) => {
    const script = files.write('start', `exec env -i ${rawWords(given)} "$@"`);
    return run('bash', [script, ...command], { cwd: files.dir });
  };
  const ADDED_BY_SUPERVISOR = /^SUPERVISOR_/;
  const inherited = async ({ pid }) => {
    // It reads as empty until the exec is complete.
    await until(() => environOf(pid).length > 0);
    return environOf(pid).filter((entry) => !ADDED_BY_SUPERVISOR.test(entry));
  };
  const sorted = (entries) => [...entries].sort();

  describe.each([
    ['an awkward one', GIVEN],
    ['a bare one', GIVEN.slice(0, 1)],
  ])('%s', (_, given) => {
    test.each([
      ['in the foreground', [bin('supervisord'), '-n']],
      ['in the background', [bin('supervisord')]],
      ['where sh is bash', ['bash', '--posix', bin('supervisord'), '-n']],
    ])('%s, and after an upgrade', async (_, command) => {
      const { files } = succession();
      startWith(files, given, ...command, '-c', configure(files, [program('a')]));
      const daemon = control(files);
      expect(sorted(await inherited(await daemon.reaches('a', 'RUNNING')))).toEqual(sorted(given));
      await upgrade(daemon);
      await daemon.call('stopProcess', 'a');
      await daemon.call('startProcess', 'a');
      expect(sorted(await inherited(await daemon.info('a')))).toEqual(sorted(given));
    });

    test('through pidproxy', async () => {
      const { files } = succession();
      const command = [bin('pidproxy'), 'no.pid', 'cp', '/proc/self/environ', 'seen'];
      expect(await startWith(files, given, ...command).exited).toBe(0);
      expect(sorted(readFileSync(files.path('seen'), 'latin1').split('\0').slice(0, -1))).toEqual(sorted(given));
    });
  });
});

test("pidproxy's command gets the descriptor limit that pidproxy was given", async () => {
  const command = ['--nofile=100:', bin('pidproxy'), 'no.pid', 'sh', '-c', 'ulimit -n'];
  expect(await run('prlimit', command).finished).toEqual({ code: 0, stdout: '100\n', stderr: '' });
});

test('SIGUSR1 ends a client, and opens no debugger in it', async () => {
  const daemon = await startDaemon([]);
  const client = run(bin('supervisorctl'), ['-c', daemon.path('supervisord.conf'), 'maintail', '-f']);
  await printed(client, 'supervisord started');
  client.child.kill('SIGUSR1');
  expect([await client.exited, client.stderr]).toEqual(['SIGUSR1', '']);
});

test('nor does it open one before our code runs', async () => {
  const early = `process.kill(process.pid, 'SIGUSR1');
    process.once('exit', () => console.log('debugger:', require('inspector').url()));`;
  const env = { ...process.env, SUPERVISORD_TS_NODE_OPTIONS: `--require ${scratch().write('early.js', early)}` };
  const proxy = run(bin('pidproxy'), ['no.pid', 'cat'], { env, stdio: 'pipe' });
  await until(() => proxy.stderr);
  proxy.child.stdin.end();
  expect((await proxy.finished).stdout).toBe('debugger: undefined\n');
});

testAsRoot('programs get the variables that the C library takes from a Node with capabilities', async () => {
  const files = scratch();
  chmodSync(files.dir, 0o777);
  const executable = install(files, 'package');
  // Being setgid has the same effect, and needs no setcap.
  copyFileSync(process.execPath, files.path('node'));
  chmodSync(files.path('node'), 0o2755);
  const env = { PATH: `${files.dir}:${process.env.PATH}`, LD_LIBRARY_PATH: '/opt/lib', TMPDIR: files.dir };
  const wrapper = ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'];
  const sections = [program('a', 'echo %(ENV_LD_LIBRARY_PATH)s %(ENV_TMPDIR)s', { stdout_logfile: '@DIR@/a.log' })];
  const daemon = await startDaemon(sections, { files, executable, env, wrapper });
  expect(await daemon.logged('\n', 'a.log')).toBe(`/opt/lib ${files.dir}\n`);
});

test('a daemon that was started by a relative path upgrades after that directory is gone', async () => {
  const files = scratch();
  install(files, 'package');
  const wrapper = ['sh', '-c', 'mkdir start && cd start && exec "$@"', 'sh'];
  const daemon = await startDaemon([], { files, wrapper, executable: '../package/bin/supervisord' });
  rmdirSync(files.path('start'));
  await upgrade(daemon);
  expect(await daemon.call('getPID')).toBe(daemon.pid);
});

test('one that was started from behind a link upgrades to what the link leads to by then', async () => {
  const files = scratch();
  for (const name of ['old', 'new']) install(files, name);
  symlinkSync('old', files.path('current'));
  const wrapper = ['sh', '-c', 'cd current && exec "$@"', 'sh'];
  const daemon = await startDaemon([], { files, wrapper, executable: 'bin/supervisord' });
  rmSync(files.path('current'));
  symlinkSync('new', files.path('current'));
  await upgrade(daemon);
  expect(readFileSync(`/proc/${daemon.pid}/maps`, 'utf8')).toContain('/new/build/addon.node');
});

test('a missing Node is named', async () => {
  const { code, stderr } = await run(bin('supervisord'), ['-v'], { env: { PATH: scratch().dir } }).finished;
  expect([code, stderr]).toEqual([127, expect.stringContaining('cannot run node: No such file')]);
});
