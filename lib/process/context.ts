import type { DaemonSettings } from '../config/settings';
import type { EventBus } from '../events/event-bus';
import type { LogTargets } from '../logs/log-targets';
import type { Logger } from '../logs/logger';
import type { Clock } from '../os/clock';
import type { Limits } from '../os/limits';
import type { ProcessHooks } from './hooks';
import type { SpawnQueue } from './spawn-queue';

/** What all the processes of one supervisor share. */
export interface ProcessContext {
  readonly settings: DaemonSettings;
  readonly clock: Clock;
  readonly log: Logger;
  readonly logTargets: LogTargets;
  readonly events: EventBus;
  readonly hooks: readonly ProcessHooks[];
  readonly spawnQueue: Pick<SpawnQueue, 'add' | 'remove'>;
  /** For SUPERVISOR_SERVER_URL. */
  readonly serverUrl: string | undefined;
  /** Limits that children get in place of ours. */
  readonly childLimits: Limits;
  readonly shuttingDown: boolean;
}
