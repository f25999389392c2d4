import type { Config } from '../config/settings';
import type { KeepDescriptor } from '../process/saved';
import type { Supervisor, DaemonResources } from './supervisor';

/** Something that watches a supervisor's events and hooks, and gives it commands. */
export interface Feature {
  /** Sees each config that wants the feature before it is used, and may refuse it by throwing. */
  prepare?(config: Config): Promise<void> | void;
  /** Why the daemon must not be upgraded just now, if there is a reason. */
  vetoUpgrade?(): string | undefined;
  /** What the next daemon needs, as plain data. It must change nothing: the upgrade may yet be called off. */
  save?(keep: KeepDescriptor): unknown;
  /** Gets what `save` gave, perhaps in an older release, before `prepare` and before any group exists. */
  restore?(saved: unknown): void;
  /** Once all processes have stopped. */
  close?(): Promise<void> | void;
}

export interface FeatureRow<Kind extends Feature = Feature> {
  /** Needed if the feature has `save`. */
  readonly name?: string;
  readonly wanted: (config: Config, resources: DaemonResources) => boolean;
  /** `attach` must set nothing going: the supervisor may yet be discarded. SUPERVISOR_STATE_CHANGE_RUNNING says when. */
  readonly load: () => Promise<{ attach: (supervisor: Supervisor) => Kind }>;
}
