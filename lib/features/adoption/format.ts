// What adoption stores. Released daemons read and write these types.
import type { StoredLog } from '../../formats/child';
import type { StoredRecord } from '../../formats/record';
import type { StoredAddress, StoredProcessSettings } from '../../formats/settings';
import type { StoredSocket } from '../sockets/format';

/** Raise it with any change to `StoredState` that another release would misread, and keep reading the earlier ones. */
export const STATE_FORMAT = 1;

/** A `.spawn` file is this line, and then the /proc/self/stat that the child wrote just before its exec. */
export const SPAWN_HEADER = 'supervisord-ts spawn format 1\n';

export interface StoredRun {
  readonly pid: number;
  readonly startTicks: number;
  readonly stdinInode?: number;
  /** A StoredReport of lib/features/notify. */
  readonly note?: unknown;
}

/** How its program was scaled when the process was added. */
export interface StoredScaledCount {
  readonly numprocs: number;
  readonly configured: number;
}

/** The body of a `.state` file. */
export interface StoredState {
  readonly settings: StoredProcessSettings;
  readonly scaled?: StoredScaledCount;
  readonly groupKind: 'programs' | 'listeners' | 'fastcgi';
  readonly socket: StoredAddress | undefined;
  /** Those of `listen`. */
  readonly heldSockets?: readonly StoredSocket[];
  readonly record: StoredRecord;
  readonly run: StoredRun | undefined;
  readonly leaving: boolean;
  readonly stdout: StoredLog;
  readonly stderr: StoredLog;
  readonly unsentInput: Buffer;
}

/** In the hand-over, for each child. */
export interface StoredAdoptionInfo {
  readonly slot: string;
  readonly run: StoredRun | undefined;
  readonly scaled?: StoredScaledCount;
  readonly tie: 'parent' | { readonly pidfd: number } | 'gone';
}

/** In the hand-over, for the feature: the descriptor that holds the lock on the statedir. */
export type StoredAdoption = { readonly lock: number } | undefined;
