import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, Socket, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { allPids, readProcessStat } from '../../lib/os/procfs';

export async function until<T>(probe: () => T | Promise<T>, what: string, interval = 10): Promise<NonNullable<T>> {
  const deadline = performance.now() + 180_000;
  for (;;) {
    const value = await (async () => probe())().catch(() => undefined);
    if (value) return value;
    if (performance.now() > deadline) throw new Error(`gave up waiting for ${what}`);
    await sleep(interval);
  }
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export function residentMegabytes(pid: number): number {
  return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

const MARKER_VARIABLE = 'BENCH_WORKSPACE';

/** A temporary directory, and the processes that were started for it. */
export class Workspace {
  readonly dir = mkdtempSync(join(tmpdir(), 'bench-'));
  /** Extra certificates nearly double Node's start-up time, and nothing here uses TLS. */
  readonly env: NodeJS.ProcessEnv = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, [MARKER_VARIABLE]: this.dir };
  readonly #cleanups: (() => unknown)[] = [];

  path(name: string): string {
    return join(this.dir, name);
  }

  write(name: string, content: string | Buffer): string {
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  spawn(command: string, args: readonly string[], stdout: 'ignore' | 'pipe' = 'ignore'): ChildProcess {
    return spawn(command, args, { cwd: this.dir, env: this.env, stdio: ['ignore', stdout, 'inherit'] });
  }

  async run(command: string, args: readonly string[]): Promise<void> {
    const child = this.spawn(command, args, 'pipe');
    let output = '';
    child.stdout?.on('data', (chunk: Buffer) => (output += chunk.toString()));
    const [code] = (await once(child, 'close')) as [number];
    if (code !== 0) throw new Error(`${command} ${args.join(' ')} exited with ${code}:\n${output}`);
  }

  /** A FIFO on which programs report. The function waits for the next report. */
  doorbell(name: string): () => Promise<string> {
    execFileSync('mkfifo', [this.path(name)]);
    const fd = openSync(this.path(name), constants.O_RDWR | constants.O_NONBLOCK);
    const socket = new Socket({ fd, writable: false }).resume();
    this.onClose(() => socket.destroy());
    return async () => String((await once(socket, 'data'))[0]);
  }

  onClose(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  /** Every live process that descends from one that we started, wherever it has been reparented to. */
  processes(): number[] {
    const isOurs = (pid: number) => {
      try {
        return readFileSync(`/proc/${pid}/environ`, 'latin1').includes(`${MARKER_VARIABLE}=${this.dir}\0`);
      } catch {
        return false;
      }
    };
    return allPids().filter((pid) => isOurs(pid) && readProcessStat(pid)?.state !== 'Z');
  }

  async close(): Promise<void> {
    for (const cleanup of this.#cleanups.reverse()) await cleanup();
    await until(() => this.processes().map((pid) => process.kill(pid, 'SIGKILL')).length === 0, 'processes to die');
    rmSync(this.dir, { recursive: true, force: true });
  }
}

export async function inWorkspace<T>(work: (workspace: Workspace) => Promise<T>): Promise<T> {
  const workspace = new Workspace();
  const interrupted = () => void workspace.close().then(() => process.exit(130));
  process.once('SIGINT', interrupted).once('SIGTERM', interrupted);
  try {
    return await work(workspace);
  } finally {
    await workspace.close();
    process.off('SIGINT', interrupted).off('SIGTERM', interrupted);
  }
}
