import type { Config } from '../config/settings';
import type { KeepDescriptor } from '../process/saved';
import type { Supervisor, DaemonResources } from './supervisor';

/** Something that watches a supervisor's events and hooks, and gives it commands. */
export interface Feature {
  /** Sees each config that wants the feature before it is used, and may refuse it by throwing. */
  prepare?(config: Config): Promise<void> | void;
  /** Follows `prepare` in a reload, before anything stops. It takes what it will need, and may refuse by throwing. */
  reserve?(): void;
  /** `supervisor.config` has been set, perhaps to one that does not want the feature. */
  accepted?(): void;
  /** Why the daemon must not be upgraded just now, if there is a reason. */
  vetoUpgrade?(): string | undefined;
  /** What the next daemon needs, if anything, in a stored type. It changes nothing: the upgrade may be cancelled. */
  save?(keep: KeepDescriptor): unknown;
  /** Gets what `save` gave, perhaps in an older release, before `prepare` and before any group exists. */
  restore?(saved: unknown): void;
  /** Once all processes have stopped. */
  close?(): Promise<void> | void;
}

export interface FeatureRow<Kind extends Feature = Feature> {
  /** Needed if the feature has `save`. It is part of the hand-over, so it never changes. */
  readonly name?: string;
  /** A release that does not know the name ignores what was saved, where it would otherwise refuse the hand-over. */
  readonly isDispensable?: boolean;
  readonly wanted: (config: Config, resources: DaemonResources) => boolean;
  /** Only a start or a reload attaches and prepares it. A reread passes it over. */
  readonly needsReload?: boolean;
  /** `attach` must start nothing before SUPERVISOR_STATE_CHANGE_RUNNING, since the supervisor may yet be discarded. */
  readonly load: (config: Config) => Promise<{ attach: (supervisor: Supervisor) => Kind }>;
}
