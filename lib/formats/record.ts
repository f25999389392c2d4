// The state machine's record as the hand-over and the state files hold it. Released daemons read and write the
// stored types: when `Phase` or `ProcessRecord` changes, change the codec and leave those types alone.
import type { ProcessRecord } from '../process/phases';
import { sameShape, type Codec } from './codec';

type StoredExit =
  | { readonly kind: 'exited'; readonly code: number }
  | { readonly kind: 'signalled'; readonly signal: number; readonly coreDumped: boolean }
  | { readonly kind: 'unknown' };

/** Deadlines are milliseconds on CLOCK_MONOTONIC. */
type StoredPhase =
  | { readonly kind: 'stopped' }
  | { readonly kind: 'exited' }
  | { readonly kind: 'fatal' }
  | { readonly kind: 'preparing'; readonly automatic?: true }
  | { readonly kind: 'probing'; readonly pid: number }
  | { readonly kind: 'running'; readonly pid: number }
  | { readonly kind: 'draining'; readonly pid: number }
  | { readonly kind: 'unknown'; readonly pid: number }
  | { readonly kind: 'backoff'; readonly deadline: number }
  | { readonly kind: 'pausing'; readonly deadline: number }
  | { readonly kind: 'starting'; readonly pid: number; readonly deadline: number }
  | { readonly kind: 'stopping'; readonly pid: number; readonly deadline: number }
  | { readonly kind: 'abandoning'; readonly pid: number; readonly reason: string; readonly deadline: number }
  | { readonly kind: 'lingering'; readonly group: number; readonly status: StoredExit; readonly deadline: number };

export interface StoredRecord {
  readonly phase: StoredPhase;
  readonly tries: number;
  readonly pauses: number;
  readonly spawns: number;
  readonly spawnedAt: number;
  readonly startTime: number;
  readonly stopTime: number;
  readonly exitCode: number;
  readonly spawnError: string;
  readonly lastExit: StoredExit | undefined;
  readonly exitedAt?: number;
  readonly restartDue?: boolean;
}

function copyPhase(phase: StoredPhase): StoredPhase {
  switch (phase.kind) {
    case 'stopped':
    case 'exited':
    case 'fatal':
      return { kind: phase.kind };
    case 'preparing':
      return phase.automatic ? { kind: phase.kind, automatic: true } : { kind: phase.kind };
    case 'probing':
    case 'running':
    case 'draining':
    case 'unknown':
      return { kind: phase.kind, pid: phase.pid };
    case 'backoff':
    case 'pausing':
      return { kind: phase.kind, deadline: phase.deadline };
    case 'starting':
    case 'stopping':
      return { kind: phase.kind, pid: phase.pid, deadline: phase.deadline };
    case 'abandoning':
      return { kind: phase.kind, pid: phase.pid, reason: phase.reason, deadline: phase.deadline };
    case 'lingering':
      return { kind: phase.kind, group: phase.group, status: phase.status, deadline: phase.deadline };
    default:
      throw new Error(`it has the unknown phase ${JSON.stringify(phase satisfies never)}`);
  }
}

/** Takes only the members that the format has, and throws on a phase that it lacks. */
function copyRecord(record: StoredRecord): StoredRecord {
  return {
    phase: copyPhase(record.phase),
    tries: record.tries,
    pauses: record.pauses,
    spawns: record.spawns,
    spawnedAt: record.spawnedAt,
    startTime: record.startTime,
    stopTime: record.stopTime,
    exitCode: record.exitCode,
    spawnError: record.spawnError,
    lastExit: record.lastExit,
    ...(record.exitedAt !== undefined && { exitedAt: record.exitedAt }),
    ...(record.restartDue !== undefined && { restartDue: record.restartDue }),
  };
}

const SAME_SHAPE = sameShape<ProcessRecord, StoredRecord>();

export const RECORD: Codec<ProcessRecord, StoredRecord> = {
  store: (record) => copyRecord(SAME_SHAPE.store(record)),
  load: (stored) => SAME_SHAPE.load(copyRecord(stored)),
};
