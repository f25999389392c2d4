// One run of Node on the simulated machine: the globals and modules that the daemon's code finds there.
import * as crypto from 'node:crypto';
import { isIP } from 'node:net';
import * as os from 'node:os';
import { signalName } from '../../../lib/os/signals';
import { createAddon, type AddonHost } from './addon';
import { systemError } from './files';
import type { Kernel, OsProcess } from './kernel';
import { createFs } from './node-fs';

export const NODE = '/bin/node';
export const SCRIPT = '/opt/bin/supervisord';
export const ADDON = '/opt/build/addon.node';
const BOOT_TIME = Date.UTC(2030, 0, 1, 12);

/** JavaScript cannot be stopped halfway. What is left to run of a process that has ended gets this from each call. */
export class ProcessEnded extends Error {}

interface Timeout {
  readonly cancel: () => void;
  readonly unref: () => Timeout;
}

export interface NodeOptions extends Pick<AddonHost, 'spawn'> {
  /** Modules that take the place of those of the same name. */
  readonly modules: Readonly<Record<string, unknown>>;
  readonly onExec: () => void;
  /** A call that the daemon must never make, whatever it does with the error. */
  readonly onBadCall: (error: unknown) => void;
}

export class NodeProcess {
  readonly globals: object;
  readonly modules: object;
  readonly process: object;
  readonly #handlers = new Map<string, (() => void)[]>();
  /** Set while signals are held. It outlasts an exec. */
  #pendingSignals: Set<number> | undefined;
  #isReplaced = false;
  readonly #kernel: Kernel;
  readonly #options: NodeOptions;

  constructor(
    kernel: Kernel,
    readonly self: OsProcess,
    options: NodeOptions,
    predecessor?: NodeProcess,
  ) {
    this.#kernel = kernel;
    this.#options = options;
    this.#pendingSignals = predecessor && predecessor.#pendingSignals;
    self.onSignal = (signal) => this.#onSignal(signal);
    this.globals = this.#createGlobals();
    this.modules = this.#createModules();
    this.process = this.#createProcessObject();
  }

  get isRunning(): boolean {
    return this.self.isAlive && !this.#isReplaced && !this.#kernel.loop.isStopped;
  }

  after(milliseconds: number, task: () => void): () => void {
    return this.#kernel.loop.after(milliseconds, () => this.isRunning && task());
  }

  readonly #setTimeout = (task: () => void, milliseconds: number): Timeout => {
    const timeout = { cancel: this.after(Math.max(milliseconds, 1), task), unref: () => timeout };
    return timeout;
  };

  readonly #setImmediate = (task: (...args: unknown[]) => void, ...args: unknown[]) =>
    this.#kernel.loop.immediately(() => this.isRunning && task(...args));

  #createGlobals() {
    return {
      setTimeout: this.#setTimeout,
      clearTimeout: (timeout?: Timeout) => timeout?.cancel(),
      setImmediate: this.#setImmediate,
      // Its only interval keeps Node from exiting, and never falls due.
      setInterval: () => undefined,
      clearInterval: () => undefined,
      simulatedNow: () => BOOT_TIME + this.#kernel.loop.now,
      simulatedRandom: () => this.#kernel.unique() / 1_000_003,
      __dirname: '/opt/dist',
    };
  }

  #createModules() {
    const fs = createFs(
      this.#kernel,
      this.self,
      (table) => this.#guard(table),
      (task) => this.after(this.#kernel.diskMilliseconds, task),
    );
    return {
      'node:fs': fs,
      'node:fs/promises': fs.promises,
      'node:os': { constants: os.constants, hostname: () => 'simulated' },
      'node:net': { isIP },
      // The cluster imports these, and a single instance never calls them.
      ...{ 'node:dns/promises': {}, 'node:http': {}, 'node:https': {}, 'node:tls': {} },
      'node:crypto': {
        createHash: crypto.createHash,
        createHmac: crypto.createHmac,
        randomBytes: (size: number) => Buffer.alloc(size),
        randomUUID: () => `id-${this.#kernel.unique()}`,
      },
      'node:timers/promises': {
        setTimeout: (milliseconds: number) => new Promise<void>((resolve) => this.#setTimeout(resolve, milliseconds)),
        setImmediate: () => new Promise((resolve) => this.#setImmediate(resolve)),
      },
      ...this.#options.modules,
    };
  }

  #createProcessObject() {
    const { self } = this;
    const { loop } = this.#kernel;
    return {
      pid: self.pid,
      env: Object.fromEntries(self.environment),
      argv: [NODE, SCRIPT],
      argv0: NODE,
      execPath: NODE,
      execArgv: [],
      versions: process.versions,
      cwd: () => '/',
      getuid: () => 1000,
      hrtime: () => [Math.floor(loop.now / 1000), (loop.now % 1000) * 1e6],
      memoryUsage: { rss: () => self.residentPages * 4096 },
      on: (name: string, handler: () => void) =>
        this.#handlers.set(name, [...(this.#handlers.get(name) ?? []), handler]),
      dlopen: (module: { exports: object }) => (module.exports = this.#createAddon()),
      ...this.#guard({
        kill: (pid: number, signal: number) => {
          if (Math.abs(pid) <= 1) this.#options.onBadCall(new Error(`a signal was sent to pid ${pid}`));
          if (!this.#kernel.kill(pid, signal)) throw systemError('ESRCH');
          return true;
        },
      }),
    };
  }

  #createAddon(): object {
    const { pollers } = this.#kernel.loop;
    const host: AddonHost = {
      self: this.self,
      spawn: this.#options.spawn,
      exec: () => {
        this.#isReplaced = true;
        this.#options.onExec();
        throw new ProcessEnded();
      },
      holdSignals: (isHeld) => {
        const pending = this.#pendingSignals;
        this.#pendingSignals = isHeld ? (pending ?? new Set()) : undefined;
        if (!isHeld) for (const signal of pending ?? []) this.#onSignal(signal);
      },
      addPoller: (poll) => {
        const pollIfRunning = () => {
          if (this.isRunning) return poll().map((task) => () => this.isRunning && task());
          pollers.delete(pollIfRunning);
          return [];
        };
        pollers.add(pollIfRunning);
      },
    };
    return this.#guard(createAddon(this.#kernel, host));
  }

  #guard<Table extends object>(table: Table): Table {
    const guarded = Object.entries(table as Record<string, (...args: unknown[]) => unknown>).map(([name, call]) => [
      name,
      (...args: unknown[]) => {
        if (!this.isRunning) throw new ProcessEnded();
        try {
          return call(...args);
        } catch (error) {
          if ((error as NodeJS.ErrnoException).code === 'EBADF') this.#options.onBadCall(error);
          throw error;
        }
      },
    ]);
    return Object.fromEntries(guarded) as Table;
  }

  #onSignal(signal: number): void {
    if (this.#pendingSignals) this.#pendingSignals.add(signal);
    else for (const handler of this.#handlers.get(signalName(signal)) ?? []) this.after(0, handler);
  }
}
