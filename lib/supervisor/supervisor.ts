import { sameGroup } from '../config/compare';
import { sameProgram } from '../config/counts';
import type { Config, DaemonSettings, GroupSettings, ProcessSettings, ProgramSettings } from '../config/settings';
import { EventBus } from '../events/event-bus';
import { ActivityLog } from '../logs/activity-log';
import type { LogTargets } from '../logs/log-targets';
import { systemClock, type Cancel } from '../os/clock';
import { errorDetail } from '../os/errors';
import type { Limits } from '../os/limits';
import { socketUrl } from '../os/sockets';
import type { OverrideState } from './override-state';
import type { ProcessContext } from '../process/context';
import { byPriority, ProcessGroup } from '../process/group';
import { HookList, type HookStage } from '../process/hook-list';
import type { ProcessHooks } from '../process/hooks';
import type { ManagedProcess } from '../process/managed-process';
import { SpawnQueue } from '../process/spawn-queue';
import type { Feature, FeatureRow } from './feature';

/** What the daemon lends to each of its supervisors in turn. It outlasts a reload. */
export interface DaemonResources {
  readonly logTargets: LogTargets;
  readonly childLimits: Limits;
  readonly features: readonly FeatureRow[];
  /** What `scale` and `disable` have done. With a `statedir`, the file there counts instead. */
  overrides: OverrideState;
  /** Shuts the daemon down in order. */
  readonly requestShutdown: (exitCode: number) => void;
  /** Reloads the daemon. Rejects, having stopped nothing, if the config is broken. */
  readonly requestRestart: () => Promise<void>;
}

/** A group to create. One that an earlier daemon ran may no longer have the processes that its settings list. */
export interface GroupPlan {
  readonly settings: GroupSettings;
  readonly processes?: readonly ProcessSettings[];
}

export interface GroupDiff {
  readonly added: string[];
  readonly changed: string[];
  readonly removed: string[];
}

/** The groups of one config, from start to shutdown. A reload makes a new one. lib/changes starts and stops them. */
export class Supervisor implements ProcessContext {
  readonly clock = systemClock;
  readonly spawnQueue = new SpawnQueue();
  readonly settings: DaemonSettings;
  readonly log: ActivityLog;
  readonly events: EventBus;
  readonly logTargets: LogTargets;
  readonly childLimits: Limits;
  readonly serverUrl: string | undefined;
  readonly #hooks = new HookList();
  readonly #groups = new Map<string, ProcessGroup>();
  readonly #features = new Map<FeatureRow, Feature>();
  readonly #cleanups: (() => Promise<void> | void)[] = [];
  #config: Config;
  #shuttingDown = false;

  /** Starts nothing. Throws if the activity log cannot be opened. */
  constructor(
    config: Config,
    readonly resources: DaemonResources,
  ) {
    this.#config = config;
    this.settings = config.daemon;
    this.logTargets = resources.logTargets;
    this.childLimits = resources.childLimits;
    this.log = new ActivityLog(config.daemon, this.logTargets);
    this.events = new EventBus(this.log, this.clock);
    const server = config.servers.find(({ address }) => address.kind === 'unix') ?? config.servers.at(-1);
    this.serverUrl = server && socketUrl(server.address, server.tls ? 'https' : 'http');
  }

  /** As last read. The groups that are running may come from an earlier reading. */
  get config(): Config {
    return this.#config;
  }

  get hooks(): readonly ProcessHooks[] {
    return this.#hooks.inOrder;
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

  /** Attaches and prepares the features that the config wants. From then on, groups are added from this config. */
  async accept(config: Config): Promise<void> {
    const isReread = config !== this.#config;
    for (const row of this.resources.features.filter(({ wanted }) => wanted(config, this.resources))) {
      if (isReread && row.needsReload) continue;
      await (await this.feature(row)).prepare?.(config);
    }
    this.#config = config;
    for (const feature of this.features) feature.accepted?.();
  }

  /** This supervisor's one instance of a feature, loaded and attached at the first call. */
  async feature<Kind extends Feature>(row: FeatureRow<Kind>): Promise<Kind> {
    const known = this.attached(row);
    if (known) return known;
    const { attach } = await row.load(this.#config);
    // Another call may have attached it meanwhile.
    return this.attached(row) ?? this.#attach(row, attach);
  }

  /** Those that are attached. */
  get features(): Feature[] {
    return [...this.#features.values()];
  }

  attached<Kind extends Feature>(row: FeatureRow<Kind>): Kind | undefined {
    return this.#features.get(row) as Kind | undefined;
  }

  /** Returns a function that removes them again. */
  addHooks(hooks: ProcessHooks, stage: HookStage = 'default'): Cancel {
    return this.#hooks.add(hooks, stage);
  }

  /** Runs once all processes have stopped, last registered first. */
  onClose(cleanup: () => Promise<void> | void): void {
    this.#cleanups.push(cleanup);
  }

  /** How a config differs from the groups in use. */
  diff(config = this.#config): GroupDiff {
    const wanted = config.groups;
    const names = new Set(wanted.map(({ name }) => name));
    return {
      added: [...names].filter((name) => !this.#groups.has(name)),
      changed: wanted.filter((group) => this.isOutdatedBy(group)).map(({ name }) => name),
      removed: [...this.#groups.keys()].filter((name) => !names.has(name)),
    };
  }

  /** Whether a group of that name is in use with other settings. */
  isOutdatedBy(wanted: GroupSettings): boolean {
    const group = this.#groups.get(wanted.name);
    if (!group) return false;
    const countOf = (name: string) => group.processes.filter(({ settings }) => settings.programName === name).length;
    const differsIfScaled = (program: ProgramSettings, index: number) =>
      program.processes.length === 0 &&
      !sameProgram(program, group.settings.programs[index] ?? program, countOf(program.name));
    return !sameGroup(wanted, group.settings) || wanted.programs.some(differsIfScaled);
  }

  /** Those in the config, unless it is scaled. */
  processesOf(group: GroupSettings, program: ProgramSettings): readonly ProcessSettings[] {
    return this.hooks.map((hooks) => hooks.processesOf?.(group, program)).find(Boolean) ?? program.processes;
  }

  /** Creates the first groups, and starts nothing. `restoreProcess` hooks give the state of those that are under way. */
  open(plans: readonly GroupPlan[] = this.#config.groups.map((settings) => ({ settings }))): void {
    for (const { settings, processes } of plans) this.addGroup(settings, processes);
    this.events.publish({ type: 'supervisor', change: 'RUNNING' });
    for (const process of this.processes) process.resume();
  }

  /** Starts nothing. */
  addGroup(
    settings: GroupSettings,
    processes: readonly ProcessSettings[] = settings.programs.flatMap((program) => this.processesOf(settings, program)),
  ): ProcessGroup {
    const group = new ProcessGroup(settings, this);
    this.#groups.set(settings.name, group);
    for (const process of processes) group.add(process);
    this.#announceGroup(settings.name, 'ADDED');
    return group;
  }

  /** Leaves its processes as they are. */
  reconfigureGroup(group: ProcessGroup, settings: GroupSettings): void {
    group.settings = settings;
    this.#announceGroup(settings.name);
  }

  /** All its processes must be down. */
  removeGroup(group: ProcessGroup): void {
    this.#discardGroup(group);
    this.#announceGroup(group.settings.name, 'REMOVED');
  }

  /** Nothing starts from here on. */
  beginShutdown(): void {
    this.#shuttingDown = true;
  }

  /** Releases everything but the activity log, which the owner closes last. */
  async close(): Promise<void> {
    for (const group of this.groups) this.#discardGroup(group);
    for (const cleanup of this.#cleanups.splice(0).reverse()) {
      try {
        await cleanup();
      } catch (error) {
        this.log.write('error', `a clean-up failed: ${errorDetail(error)}`);
      }
    }
    this.events.close();
  }

  #attach<Kind extends Feature>(row: FeatureRow<Kind>, attach: (supervisor: Supervisor) => Kind): Kind {
    const feature = attach(this);
    this.#features.set(row, feature);
    this.onClose(() => feature.close?.());
    return feature;
  }

  #announceGroup(groupName: string, change?: 'ADDED' | 'REMOVED'): void {
    for (const hooks of this.hooks) hooks.groupChanged?.(groupName);
    if (change) this.events.publish({ type: 'group', change, groupName });
  }

  #discardGroup(group: ProcessGroup): void {
    for (const process of group.processes) group.remove(process);
    this.#groups.delete(group.settings.name);
  }
}
