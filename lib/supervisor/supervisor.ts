import { sameGroup } from '../config/compare';
import type { Config, DaemonSettings, GroupSettings } from '../config/settings';
import { EventBus } from '../events/event-bus';
import { ActivityLog } from '../logs/activity-log';
import type { LogTargets } from '../logs/log-targets';
import { every, systemClock } from '../os/clock';
import { errorDetail } from '../os/errors';
import type { Limits } from '../os/limits';
import { socketUrl } from '../os/sockets';
import type { ProcessContext } from '../process/context';
import { byPriority, ProcessGroup } from '../process/group';
import type { ProcessHooks } from '../process/hooks';
import type { ManagedProcess } from '../process/managed-process';
import { SpawnQueue } from '../process/spawn-queue';
import type { Feature, FeatureRow } from './features';

const SHUTDOWN_REPORT_MILLISECONDS = 3000;

/** What outlasts a reload, or lies outside the supervisor. */
export interface Surroundings {
  readonly logTargets: LogTargets;
  readonly childLimits: Limits;
  readonly features: readonly FeatureRow[];
  /** Shuts the daemon down in order. */
  readonly requestShutdown: (exitCode: number) => void;
}

export interface ConfigChanges {
  readonly added: string[];
  readonly changed: string[];
  readonly removed: string[];
}

/** The groups of one config, from start to shutdown. A reload makes a new one. */
export class Supervisor implements ProcessContext {
  readonly clock = systemClock;
  readonly spawnQueue = new SpawnQueue();
  readonly hooks: ProcessHooks[] = [];
  readonly settings: DaemonSettings;
  readonly log: ActivityLog;
  readonly events: EventBus;
  readonly logTargets: LogTargets;
  readonly childLimits: Limits;
  readonly serverUrl: string | undefined;
  readonly #groups = new Map<string, ProcessGroup>();
  readonly #features = new Map<FeatureRow, Feature>();
  #config: Config;
  #stopped: Promise<void> | undefined;
  #shuttingDown = false;

  /** Starts nothing. Throws if the activity log cannot be opened. */
  constructor(
    config: Config,
    readonly surroundings: Surroundings,
  ) {
    this.#config = config;
    this.settings = config.daemon;
    this.logTargets = surroundings.logTargets;
    this.childLimits = surroundings.childLimits;
    this.log = new ActivityLog(config.daemon, this.logTargets);
    this.events = new EventBus(this.log, this.clock);
    const server = config.servers.find(({ address }) => address.kind === 'unix') ?? config.servers.at(-1);
    this.serverUrl = server && socketUrl(server.address, server.tls ? 'https' : 'http');
  }

  /** As last read. The groups that are running may come from an earlier reading. */
  get config(): Config {
    return this.#config;
  }

  get shuttingDown(): boolean {
    return this.#shuttingDown;
  }

  /** By priority, and in the order added where that is equal. */
  get groups(): ProcessGroup[] {
    return [...this.#groups.values()].sort(byPriority);
  }

  /** In starting order. */
  get processes(): ManagedProcess[] {
    return this.groups.flatMap((group) => group.byPriority);
  }

  group(name: string): ProcessGroup | undefined {
    return this.#groups.get(name);
  }

  /** Readies the features that the config needs, and makes it the one that groups are added from. */
  async accept(config: Config): Promise<void> {
    for (const row of this.surroundings.features.filter(({ wanted }) => wanted(config))) {
      const { attach } = await row.load();
      const feature = this.#features.get(row) ?? attach(this);
      this.#features.set(row, feature);
      await feature.prepare?.(config);
    }
    this.#config = config;
  }

  changes(): ConfigChanges {
    const wanted = this.#config.groups;
    const names = new Set(wanted.map(({ name }) => name));
    const differs = (group: GroupSettings) => !sameGroup(group, this.#groups.get(group.name)?.settings ?? group);
    return {
      added: [...names].filter((name) => !this.#groups.has(name)),
      changed: wanted.filter(differs).map(({ name }) => name),
      removed: [...this.#groups.keys()].filter((name) => !names.has(name)),
    };
  }

  /** Throws, having started nothing, if a group cannot be added. */
  start(): void {
    for (const settings of this.#config.groups) this.#createGroup(settings);
    this.events.publish({ type: 'supervisor', change: 'RUNNING' });
    for (const group of this.groups) group.autostart();
  }

  addGroup(settings: GroupSettings): void {
    this.#createGroup(settings).autostart();
  }

  /** All its processes must be down. */
  removeGroup(group: ProcessGroup): void {
    this.#discardGroup(group);
    this.events.publish({ type: 'group', change: 'REMOVED', groupName: group.settings.name });
  }

  /** Stops one group at a time, from the highest priority number down. */
  stop(): Promise<void> {
    this.#shuttingDown = true;
    // Deferred, so that an event handler that asks for it is not overtaken by its effects.
    return (this.#stopped ??= Promise.resolve().then(() => this.#stopGroups()));
  }

  /** Lets go of everything but the activity log, which the owner closes last. */
  async close(): Promise<void> {
    for (const group of this.groups) this.#discardGroup(group);
    for (const feature of [...this.#features.values()].reverse()) {
      try {
        await feature.close?.();
      } catch (error) {
        this.log.write('error', `could not close a feature: ${errorDetail(error)}`);
      }
    }
    this.events.close();
  }

  #createGroup(settings: GroupSettings): ProcessGroup {
    const group = new ProcessGroup(settings, this);
    this.#groups.set(settings.name, group);
    try {
      for (const program of settings.programs) for (const process of program.processes) group.add(process);
    } catch (error) {
      this.#discardGroup(group);
      throw error;
    }
    this.events.publish({ type: 'group', change: 'ADDED', groupName: settings.name });
    return group;
  }

  #discardGroup(group: ProcessGroup): void {
    for (const process of group.processes) group.remove(process);
    this.#groups.delete(group.settings.name);
  }

  async #stopGroups(): Promise<void> {
    this.events.publish({ type: 'supervisor', change: 'STOPPING' });
    const report = () => {
      const names = this.processes.filter((process) => !process.isDown).map((process) => process.settings.name);
      if (names.length > 0) this.log.write('info', `waiting for ${names.join(', ')} to die`);
    };
    report();
    const stopReporting = every(SHUTDOWN_REPORT_MILLISECONDS, report);
    for (const group of this.groups.reverse()) {
      for (const hooks of this.hooks) await hooks.beforeGroupStops?.(group);
      await group.stop();
    }
    stopReporting();
  }
}
