import type { Config } from '../config/settings';
import type { Supervisor } from './supervisor';

/** Something that watches a supervisor's events and hooks, and gives it commands. */
export interface Feature {
  /** Sees each config that wants the feature before it is used, and may refuse it by throwing. */
  prepare?(config: Config): Promise<void> | void;
  /** Once all processes have stopped. */
  close?(): Promise<void> | void;
}

export interface FeatureRow<Kind extends Feature = Feature> {
  readonly wanted: (config: Config) => boolean;
  /** `attach` must set nothing going: the supervisor may yet be discarded. SUPERVISOR_STATE_CHANGE_RUNNING says when. */
  readonly load: () => Promise<{ attach: (supervisor: Supervisor) => Kind }>;
}
