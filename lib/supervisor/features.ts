import type { Config, GroupSettings, ProcessSettings } from '../config/settings';
import type { Supervisor } from './supervisor';

/** Something that watches a supervisor's events and hooks, and gives it commands. */
export interface Feature {
  /** Sees each config that wants the feature before it is used, and may refuse it by throwing. */
  prepare?(config: Config): Promise<void> | void;
  /** Once all processes have stopped. */
  close?(): Promise<void> | void;
}

export interface FeatureRow {
  readonly wanted: (config: Config) => boolean;
  /** `attach` must set nothing going: the supervisor may yet be discarded. SUPERVISOR_STATE_CHANGE_RUNNING says when. */
  readonly load: () => Promise<{ attach: (supervisor: Supervisor) => Feature }>;
}

const anyGroup = (kind: GroupSettings['kind']) => (config: Config) => config.groups.some((group) => group.kind === kind);

export const anyProcess = (test: (settings: ProcessSettings) => unknown) => (config: Config) =>
  config.groups.some((group) => group.programs.some((program) => program.processes.some(test)));

/** A feature's code is loaded with the first config that wants it, and costs the others nothing. */
export const FEATURES: readonly FeatureRow[] = [
  { wanted: anyGroup('listeners'), load: () => import('../listeners/listeners') },
  { wanted: anyGroup('fastcgi'), load: () => import('../fastcgi/fastcgi') },
];
