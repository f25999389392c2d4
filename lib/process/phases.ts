import type { ProcessState } from '../events/events';
import type { ExitStatus } from '../os/exit-status';

/** Finer than Supervisor's states, so that no flag is needed beside it. Deadlines are on the monotonic clock. */
export type Phase =
  | { readonly kind: 'stopped' }
  /** Waiting for `beforeSpawn` hooks, then for its turn to spawn. An `automatic` start is one that nobody asked for. */
  | { readonly kind: 'preparing'; readonly automatic?: true }
  /** Waiting for `untilReady` hooks. */
  | { readonly kind: 'probing'; readonly pid: number }
  /** Never became ready, and is being ended as a failed start. */
  | { readonly kind: 'abandoning'; readonly pid: number; readonly reason: string; readonly deadline: number }
  /** Has to stay up until `startsecs` have passed. */
  | { readonly kind: 'starting'; readonly pid: number; readonly deadline: number }
  | { readonly kind: 'running'; readonly pid: number }
  | { readonly kind: 'backoff'; readonly deadline: number }
  /** Waiting for `beforeStop` hooks. */
  | { readonly kind: 'draining'; readonly pid: number }
  /** Signalled, and killed at the deadline. */
  | { readonly kind: 'stopping'; readonly pid: number; readonly deadline: number }
  /** Has ended, but others in its process group have not; they are killed at the deadline. */
  | { readonly kind: 'lingering'; readonly group: number; readonly status: ExitStatus; readonly deadline: number }
  | { readonly kind: 'exited' }
  /** Has exited, and starts again at the deadline. */
  | { readonly kind: 'pausing'; readonly deadline: number }
  | { readonly kind: 'fatal' }
  /** Could not be signalled. */
  | { readonly kind: 'unknown'; readonly pid: number };

export type PhaseOf<Kind extends Phase['kind']> = Extract<Phase, { kind: Kind }>;

export const STATE_OF_PHASE: Record<Phase['kind'], ProcessState> = {
  stopped: 'STOPPED',
  preparing: 'STARTING',
  probing: 'STARTING',
  abandoning: 'STARTING',
  starting: 'STARTING',
  running: 'RUNNING',
  backoff: 'BACKOFF',
  draining: 'STOPPING',
  stopping: 'STOPPING',
  lingering: 'STOPPING',
  exited: 'EXITED',
  pausing: 'EXITED',
  fatal: 'FATAL',
  unknown: 'UNKNOWN',
};

/** All that the state machine knows of a process. Plain data. */
export interface ProcessRecord {
  phase: Phase;
  /** Failed starts in a row. */
  tries: number;
  /** Pauses since the last stable run. */
  pauses: number;
  spawns: number;
  /** Monotonic. */
  spawnedAt: number;
  /** Wall time in milliseconds, or 0 for never. */
  startTime: number;
  stopTime: number;
  /** Supervisor's `exitstatus` and `spawnerr`, which each start resets. */
  exitCode: number;
  spawnError: string;
  lastExit: ExitStatus | undefined;
  /** Monotonic. */
  exitedAt?: number;
  /** The stop that is under way is the first half of a restart. */
  restartDue?: boolean;
}

export function newRecord(): ProcessRecord {
  return {
    phase: { kind: 'stopped' },
    tries: 0,
    pauses: 0,
    spawns: 0,
    spawnedAt: 0,
    startTime: 0,
    stopTime: 0,
    exitCode: 0,
    spawnError: '',
    lastExit: undefined,
  };
}
