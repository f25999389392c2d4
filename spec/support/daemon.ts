import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { SupervisorClient } from '../../rpc/client/client';
import { onCleanup, scratch } from './scratch';
import { until } from './until';

export const ROOT = join(__dirname, '../..');
/** Set by scripts/sanitize. */
const PRELOAD = process.env.SPEC_DAEMON_PRELOAD && { LD_PRELOAD: process.env.SPEC_DAEMON_PRELOAD };
export const isRoot = process.getuid() === 0;
export const testAsRoot = isRoot ? test : test.skip;

/** Options that are undefined are left out. */
export function section(header, options = {}) {
  const lines = Object.entries(options).filter(([, value]) => value !== undefined);
  return `[${header}]\n${lines.map(([key, value]) => `${key}=${value}\n`).join('')}`;
}

/** Counts as started at once, unless `startsecs` is given. */
export function program(name, command = 'sleep 600', options = {}) {
  return section(`program:${name}`, { command, startsecs: 0, ...options });
}

/** Writes supervisord.conf: the sections, after a preamble that keeps everything inside the directory. */
export function configure(files, sections, { supervisord = {}, server = {} } = {}) {
  const places = { logfile: '@DIR@/supervisord.log', pidfile: '@DIR@/supervisord.pid', childlogdir: '@DIR@' };
  const preamble = [
    section('supervisord', { ...places, ...supervisord }),
    section('unix_http_server', { file: '@DIR@/supervisor.sock', ...server }),
    section('rpcinterface:supervisor', {
      'supervisor.rpcinterface_factory': 'supervisor.rpcinterface:make_main_rpcinterface',
    }),
    section('supervisorctl', { serverurl: 'unix://@DIR@/supervisor.sock' }),
  ];
  return files.write('supervisord.conf', [...preamble, ...sections].join('\n'));
}

/** False for a zombie too. */
export function isAlive(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

export function childrenOf(pid) {
  const parentOf = (entry) => {
    try {
      return Number(/\) . (\d+)/.exec(readFileSync(`/proc/${entry}/stat`, 'utf8'))[1]);
    } catch {
      return 0;
    }
  };
  return readdirSync('/proc')
    .filter((entry) => /^\d+$/.test(entry) && parentOf(entry) === pid)
    .map(Number);
}

/** Frozen first, so that a daemon cannot replace what is killed. */
export function killTree(pid) {
  try {
    process.kill(pid, 'SIGSTOP');
    for (const child of childrenOf(pid)) killTree(child);
    process.kill(pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

/** Runs a command for the length of the test, collecting its output. */
export function run(command, args, options = {}) {
  const env = { ...(options.env ?? process.env), ...PRELOAD };
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options, env });
  const handle = { child, pid: child.pid, stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (text) => (handle.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text) => (handle.stderr += text));
  handle.exited = once(child, 'exit').then(([code, signal]) => code ?? signal);
  /** Also waits for the end of its output. */
  handle.finished = once(child, 'close').then(([code]) => ({ code, stdout: handle.stdout, stderr: handle.stderr }));
  onCleanup(async () => {
    if (child.exitCode === null && child.signalCode === null) killTree(child.pid);
    await handle.exited;
  });
  return handle;
}

export const bin = (name) => join(ROOT, 'bin', name);

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Talks to whichever daemon serves the directory's socket. */
export function control(files, { username, password } = {}) {
  const client = new SupervisorClient({ url: `unix://${files.path('supervisor.sock')}`, username, password });
  onCleanup(() => client.close());
  /** A name without a dot is taken from the supervisor namespace. */
  const call = (method, ...params) => client.call(method.includes('.') ? method : `supervisor.${method}`, ...params);
  const info = (name) => call('getProcessInfo', name);
  return {
    client,
    call,
    info,
    /** The process's info, once it is in that state. */
    reaches: (name, state) =>
      until(async () => {
        const found = await info(name);
        return found.statename === state && found;
      }, `${name} to be ${state}`),
    /** The file's text, once it includes or matches that. */
    logged: (wanted, file = 'supervisord.log') =>
      until(() => {
        const text = files.read(file);
        return (typeof wanted === 'string' ? text.includes(wanted) : wanted.test(text)) && text;
      }, `${wanted} in ${file}`),
    ctl: (...args) => run(bin('supervisorctl'), ['-c', files.path('supervisord.conf'), ...args]).finished,
  };
}

/**
 * Runs the built daemon in the foreground and waits until it answers. Options: `files` (a scratch directory), keys for
 * `supervisord` and `server`, more `args`, a `wrapper` command such as ['prlimit', ...], `env` and `stdio`.
 */
export async function startDaemon(sections, options = {}) {
  const { files = scratch(), args = [], wrapper = [], env = {}, stdio, server } = options;
  const config = configure(files, sections, options);
  const [command, ...rest] = [...wrapper, bin('supervisord'), '-n', '-c', config, ...args];
  const daemon = run(command, rest, {
    cwd: files.dir,
    env: { ...process.env, ...env },
    ...(stdio && { stdio }),
  });
  const controls = control(files, server);
  await Promise.race([
    until(() => daemon.child.exitCode !== null || controls.call('system.listMethods'), 'the daemon to answer'),
    daemon.exited,
  ]);
  if (daemon.child.exitCode) throw new Error(`supervisord exited with ${daemon.child.exitCode}: ${daemon.stderr}`);
  return Object.assign(daemon, files, controls, { files });
}
