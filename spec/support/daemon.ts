import { spawn, type SpawnOptions, type StdioOptions } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../lib/os/errors';
import { SupervisorClient } from '../../rpc/client/client';
import type { ProcessInfo, RpcValue } from '../../rpc/client/types';
import { onCleanup, scratch, type Scratch } from './scratch';
import { until } from './until';

export { freePort } from './ports';

// Imported from @jest/globals, it would keep scripts from using this file.
declare const test: typeof import('@jest/globals').test;

export const ROOT = join(__dirname, '../..');
/** Set by scripts/sanitize. */
const PRELOAD = process.env.SPEC_DAEMON_PRELOAD ? { LD_PRELOAD: process.env.SPEC_DAEMON_PRELOAD } : {};
export const isRoot = process.getuid?.() === 0;
export const testAsRoot = (name: string, body: () => Promise<void>, timeout?: number): void =>
  (isRoot ? test : test.skip)(name, body, timeout);

/** The keys of a config section. */
export type Keys = Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;

interface Preamble {
  readonly supervisord?: Keys;
  /** For [unix_http_server]. */
  readonly server?: Keys & { readonly username?: string; readonly password?: string };
}

export interface DaemonOptions extends Preamble {
  readonly files?: Scratch;
  /** Another build's bin/supervisord. */
  readonly executable?: string;
  readonly args?: readonly string[];
  /** A command to run it under, such as ['prlimit', ...]. */
  readonly wrapper?: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
  readonly stdio?: StdioOptions;
}

export type Controls = ReturnType<typeof control>;
export type Daemon = Awaited<ReturnType<typeof startDaemon>>;

/** Options that are undefined are left out. */
export function section(header: string, options: Keys = {}): string {
  const lines = Object.entries(options).filter(([, value]) => value !== undefined);
  return `[${header}]\n${lines.map(([key, value]) => `${key}=${String(value)}\n`).join('')}`;
}

/** Counts as started at once, unless `startsecs` is given. */
export function program(name: string, command = 'sleep 600', options: Keys = {}): string {
  return section(`program:${name}`, { command, startsecs: 0, ...options });
}

/** Writes supervisord.conf: the sections, after a preamble that keeps everything inside the directory. */
export function configure(files: Scratch, sections: readonly string[], { supervisord, server }: Preamble = {}): string {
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
export function isAlive(pid: number): boolean {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

export function childrenOf(pid: number): number[] {
  const parentOf = (entry: string) => {
    try {
      return Number(/\) . (\d+)/.exec(readFileSync(`/proc/${entry}/stat`, 'utf8'))?.[1]);
    } catch {
      return 0;
    }
  };
  return readdirSync('/proc')
    .filter((entry) => /^\d+$/.test(entry) && parentOf(entry) === pid)
    .map(Number);
}

/** Frozen first, so that a daemon cannot replace what is killed. */
export function killTree(pid: number): void {
  try {
    process.kill(pid, 'SIGSTOP');
    for (const child of childrenOf(pid)) killTree(child);
    process.kill(pid, 'SIGKILL');
  } catch (error) {
    if (errorCode(error) !== 'ESRCH') throw error;
  }
}

/** Runs a command for the length of the test, collecting its output. `finished` also waits for the end of that. */
export function run(command: string, args: readonly string[], options: SpawnOptions = {}) {
  const env = { ...(options.env ?? process.env), ...PRELOAD };
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options, env });
  const output = { stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (text: string) => (output.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text: string) => (output.stderr += text));
  const exited = once(child, 'exit').then(([code, signal]) => (code ?? signal) as number | NodeJS.Signals);
  const finished = once(child, 'close').then(([code]) => ({
    code: code as number | null,
    stdout: output.stdout,
    stderr: output.stderr,
  }));
  onCleanup(async () => {
    if (child.pid && child.exitCode === null && child.signalCode === null) killTree(child.pid);
    await exited;
  });
  // Not 0, which would signal our own process group.
  return Object.assign(output, { child, pid: child.pid ?? NaN, exited, finished });
}

export const bin = (name: string) => join(ROOT, 'bin', name);

/** Talks to whichever daemon serves the directory's socket. */
export function control(files: Scratch, { username, password }: Preamble['server'] = {}) {
  const client = new SupervisorClient({ url: `unix://${files.path('supervisor.sock')}`, username, password });
  onCleanup(() => client.close());
  /** A name without a dot is taken from the supervisor namespace. */
  const call = <Result>(method: string, ...params: RpcValue[]) =>
    client.call<Result>(method.includes('.') ? method : `supervisor.${method}`, ...params);
  const info = (name: string) => call<ProcessInfo>('getProcessInfo', name);
  return {
    client,
    call,
    info,
    /** The process's info, once it is in that state. */
    reaches: (name: string, state: string) =>
      until(async () => {
        const found = await info(name);
        return found.statename === state && found;
      }, `${name} to be ${state}`),
    /** The file's text, once it includes or matches that. */
    logged: (wanted: string | RegExp, file = 'supervisord.log') =>
      until(
        () => {
          const text = files.read(file);
          return (typeof wanted === 'string' ? text.includes(wanted) : wanted.test(text)) && text;
        },
        `${String(wanted)} in ${file}`,
      ),
    ctl: (...args: string[]) => run(bin('supervisorctl'), ['-c', files.path('supervisord.conf'), ...args]).finished,
  };
}

/** Runs the built daemon in the foreground and waits until it answers. */
export async function startDaemon(sections: readonly string[], options: DaemonOptions = {}) {
  const { files = scratch(), executable = bin('supervisord'), args = [], wrapper = [], env, stdio, server } = options;
  const config = configure(files, sections, options);
  const [command = executable, ...rest] = [...wrapper, executable, '-n', '-c', config, ...args];
  const daemon = run(command, rest, {
    cwd: files.dir,
    env: { ...process.env, ...env },
    ...(stdio && { stdio }),
  });
  const controls = control(files, server);
  const hasEnded = () => (daemon.child.exitCode ?? daemon.child.signalCode) !== null;
  await Promise.race([
    until(() => hasEnded() || controls.call('system.listMethods'), 'the daemon to answer'),
    daemon.exited,
  ]);
  if (daemon.child.exitCode) throw new Error(`supervisord exited with ${daemon.child.exitCode}: ${daemon.stderr}`);
  return Object.assign(daemon, files, controls, { files });
}
