import { changesOf } from '../lib/changes/changes';
import { Scope } from '../lib/changes/scope';
import { shutDown } from '../lib/changes/shutdown';
import type { Config } from '../lib/config/settings';
import { FEATURES } from '../lib/features/table';
import type { FixedConfig } from '../lib/formats/config';
import { removeAutoLogs } from '../lib/logs/auto-logs';
import { LogTargets } from '../lib/logs/log-targets';
import { LONGEST_TIMER } from '../lib/os/clock';
import { errorDetail } from '../lib/os/errors';
import type { Limits } from '../lib/os/limits';
import { NO_OVERRIDES } from '../lib/supervisor/override-state';
import type { Supervisor, DaemonResources } from '../lib/supervisor/supervisor';
import { fault } from '../rpc/contract/faults';
import { discardGeneration, logServers, prepareGeneration, type Generation } from './generation';
import { Endpoints } from '../rpc/server/endpoints';
import { explainConfigError } from '../rpc/methods/configuration';
import type { CallContext, DaemonControl } from '../rpc/methods/method';

export type Stage = 'ready' | 'reloading' | 'stopping';

export interface ServiceOptions {
  readonly readConfig: () => Promise<Config>;
  readonly childLimits: Limits;
  /** An embedded supervisor has neither of these two, since they replace or end the whole process. */
  readonly upgrade?: () => Promise<string>;
  readonly shutdownKeepingChildren?: () => Promise<void>;
  /** Called for each generation, once its sockets are bound and before its programs start. */
  readonly beforePrograms?: (supervisor: Supervisor) => void;
  readonly onStage?: (stage: Stage) => void;
}

/** After an upgrade, these steps restore the features and processes, in place of a normal start. */
export interface Resumption {
  readonly prepare: (supervisor: Supervisor) => Promise<void>;
  readonly run: (supervisor: Supervisor) => Promise<void>;
}

export interface ServiceExit {
  readonly exitCode: number;
  /** False if a log target is stuck, and with it perhaps one of Node's threads. */
  readonly flushed: boolean;
}

/** A supervisor with its servers, across reloads: the daemon without its pidfile, privileges and signals. */
export class Service implements DaemonControl {
  readonly ended: Promise<ServiceExit>;
  readonly endpoints = new Endpoints();
  readonly upgrades = { count: 0, failure: '' };
  readonly #resources: DaemonResources;
  #current: Generation | undefined;
  #exitCode: number | undefined;
  #end: (ending: ServiceExit) => void = () => undefined;
  /** Starting, rereading, restarting and shutting down take turns. */
  #lastTask: Promise<unknown> = Promise.resolve();
  #tasks = 0;
  /** A queued restart. Further requests share it, until it begins to read the config. */
  #dueRestart: Promise<void> | undefined;
  /** Each refuses an upgrade or a `shutdown --keep` that has yet to answer. */
  readonly #handovers = new Set<(reason: Error) => void>();
  /** Neither children nor signal handlers keep Node's event loop alive. */
  readonly #keepAlive = setInterval(() => undefined, LONGEST_TIMER);
  readonly #options: ServiceOptions;

  constructor(options: ServiceOptions) {
    this.#options = options;
    this.ended = new Promise((resolve) => (this.#end = resolve));
    this.#resources = {
      logTargets: new LogTargets(),
      childLimits: options.childLimits,
      features: FEATURES,
      overrides: NO_OVERRIDES,
      requestShutdown: (exitCode) => this.shutdown(exitCode),
      requestRestart: () => this.restart(),
    };
    this.#resources.logTargets.report = (message) => this.#current?.context.supervisor.log.write('warn', message);
  }

  get generation(): Generation {
    if (!this.#current) throw new Error('internal error: the service has not started');
    return this.#current;
  }

  get context(): CallContext {
    return this.generation.context;
  }

  get startedWith(): FixedConfig {
    return this.generation.startedWith;
  }

  /** Whether it is starting, rereading, restarting or shutting down. */
  get isChanging(): boolean {
    return this.#tasks > 0;
  }

  get isShuttingDown(): boolean {
    return this.#exitCode !== undefined;
  }

  /** Rejects, having started nothing, if the config cannot be put into effect. */
  start(config: Config, resumption?: Resumption): Promise<void> {
    return this.#enqueue(async () => {
      const generation = await this.#prepare(config, resumption).catch((error: unknown) => {
        clearInterval(this.#keepAlive);
        throw error;
      });
      await this.#run(generation, resumption);
      this.#announceReady();
    });
  }

  readConfig(): Promise<Config> {
    return this.#options.readConfig();
  }

  reread(): Promise<void> {
    return this.#enqueue(async () => {
      const { supervisor } = this.context;
      const known = new Set(supervisor.config.notices.map(({ message }) => message));
      await supervisor.accept(await this.#options.readConfig());
      for (const { level, message } of supervisor.config.notices) {
        if (level === 'warn' && !known.has(message)) supervisor.log.write(level, message);
      }
    });
  }

  restart(): Promise<void> {
    return (this.#dueRestart ??= new Promise((stopping, refused) => {
      const replaceGeneration = async () => {
        const previous = this.#current;
        if (!previous || this.isShuttingDown) throw fault('SHUTDOWN_STATE');
        const { supervisor } = previous.context;
        // In its turn, so that the next generation is made from all that earlier changes have saved.
        const { next, stopped } = await changesOf(supervisor).run('reload', Scope.everything(), async () => {
          this.#dueRestart = undefined;
          this.#options.onStage?.('reloading');
          return { next: await this.#prepareRestart(), stopped: shutDown(supervisor) };
        });
        stopping();
        await stopped;
        if (this.#exitCode !== undefined) return discardGeneration(next);
        await discardGeneration(previous);
        // Logs that both generations use are never closed, so reopen them in case they were rotated from outside.
        void this.reopenLogs();
        // The caller has had its answer, so only the log can tell of this.
        await this.#run(next).catch((error: unknown) =>
          next.context.supervisor.log.write('critical', errorDetail(error)),
        );
      };
      this.#enqueue(() => replaceGeneration().finally(() => this.#announceReady())).catch(refused);
    }));
  }

  shutdown(exitCode = 0): void {
    if (this.isShuttingDown) return;
    this.#exitCode = exitCode;
    this.#options.onStage?.('stopping');
    for (const refuse of this.#handovers) refuse(fault('SHUTDOWN_STATE'));
    if (this.#current) void shutDown(this.#current.context.supervisor);
    void this.#enqueue(async () => {
      const last = this.#current;
      if (last) {
        await shutDown(last.context.supervisor);
        await discardGeneration(last);
      }
      this.endpoints.close();
      const flushed = await this.#resources.logTargets.flushAll();
      clearInterval(this.#keepAlive);
      this.#end({ exitCode, flushed });
    });
  }

  upgrade(): Promise<string> {
    this.endpoints.checkFiles();
    return this.#unlessShutDown(
      this.#options.upgrade?.() ?? Promise.reject(new Error('an embedded supervisor cannot be upgraded')),
    );
  }

  shutdownKeepingChildren(): Promise<void> {
    return this.#unlessShutDown(
      this.#options.shutdownKeepingChildren?.() ??
        Promise.reject(new Error('an embedded supervisor cannot leave its programs')),
    );
  }

  /** Ends without stopping anything, for a process that is about to exit. */
  abandon(): void {
    this.#options.onStage?.('stopping');
    this.endpoints.close();
    this.#end({ exitCode: 0, flushed: this.#resources.logTargets.behind.length === 0 });
  }

  reopenLogs(): Promise<void> {
    return this.#resources.logTargets.reopenAll();
  }

  /** The hand-over notices a shutdown by itself, but perhaps only after the connection has been closed. */
  #unlessShutDown<Result>(handover: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#handovers.add(reject);
      void handover.then(resolve, reject).finally(() => this.#handovers.delete(reject));
    });
  }

  #announceReady(): void {
    if (this.#current && !this.isShuttingDown) this.#options.onStage?.('ready');
  }

  #enqueue(task: () => Promise<void>): Promise<void> {
    this.#tasks++;
    const result = this.#lastTask.then(task).finally(() => this.#tasks--);
    this.#lastTask = result.catch(() => undefined);
    return result;
  }

  async #prepare(config: Config, resumption?: Resumption): Promise<Generation> {
    try {
      this.endpoints.reserve(config.servers);
      const options = { beforeFeatures: resumption?.prepare, isReload: this.#current !== undefined };
      return await prepareGeneration(config, this.#resources, this, options);
    } catch (error) {
      this.endpoints.releaseReserved();
      throw error;
    }
  }

  async #prepareRestart(): Promise<Generation> {
    // First, since the config may name other files in a socket's directory.
    this.endpoints.checkFiles();
    try {
      return await this.#prepare(await this.#options.readConfig());
    } catch (error) {
      this.context.supervisor.log.write(
        'critical',
        `not restarting, the config is broken: ${explainConfigError(error)}`,
      );
      throw error;
    }
  }

  async #run(generation: Generation, resumption?: Resumption): Promise<void> {
    this.#current = generation;
    const { supervisor } = generation.context;
    const { config, settings, log } = supervisor;
    for (const level of ['warn', 'info'] as const) {
      for (const notice of config.notices) if (notice.level === level) log.write(level, notice.message);
    }
    logServers(supervisor);
    try {
      this.#options.beforePrograms?.(supervisor);
    } catch (error) {
      log.write('critical', errorDetail(error));
      this.shutdown(2);
    }
    if (this.isShuttingDown) return;
    this.endpoints.reload(generation.serverContexts);
    if (resumption) await resumption.run(supervisor);
    else {
      supervisor.open();
      changesOf(supervisor).autostart(supervisor.groups.flatMap((group) => group.processes));
    }
    if (!settings.nocleanup && !resumption) {
      // After the start, since only then is it known which AUTO logs adopted programs still use.
      const inUse = supervisor.processes.flatMap(({ child }) => [child.stdout.logfile, child.stderr.logfile]);
      removeAutoLogs(settings, new Set(inUse), log);
    }
    // Only now, so that programs need not wait for HTTP to load. Connections wait in the backlog.
    await this.endpoints.serve(generation.serverContexts);
  }
}
