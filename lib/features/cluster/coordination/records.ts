// What instances share. Each record is JSON, stored under `<table>/<name>`. Times are wall-clock milliseconds.
import type { ProcessState } from '../../../events/events';
import type { InstanceIdentity } from '../config/identity';
import type { Write } from '../store/store';
import type { ClusterState, ConciliationStrategy, EndAction } from '../enums';

/** One stay of an instance in the cluster. `session` is the id of its lease. */
export interface MemberId {
  readonly identifier: string;
  readonly session: string;
}

export interface Member extends InstanceIdentity, MemberId {
  readonly stereotypes: readonly string[];
  readonly core: boolean;
  readonly autoFence: boolean;
  readonly discovery: boolean;
  /** Its reports are all its own, rather than left from an earlier stay. */
  readonly ready: boolean;
  /** It knows that the wait for instances at start-up is over. */
  readonly synced: boolean;
  readonly leaving: boolean;
  readonly starting: boolean;
  readonly stopping: boolean;
  /** The master's is the cluster's. */
  readonly state: ClusterState;
}

export interface ReportedChange {
  readonly state: ProcessState;
  readonly expected: boolean;
  readonly pid: number;
  /** Seconds on its host's monotonic clock. */
  readonly now: number;
}

/** One process on one instance. It outlives the instance, which is how a master knows what was lost. */
export interface ProcessReport {
  readonly identifier: string;
  readonly group: string;
  readonly name: string;
  /** Its position among the processes of its program. */
  readonly index: number;
  readonly state: ProcessState;
  /** It has a child, or will have one without being asked. */
  readonly active: boolean;
  readonly pid: number;
  readonly start: number;
  readonly changedAt: number;
  /** Why it failed. Empty if it has not. */
  readonly reason: string;
  readonly extraArgs: string;
  readonly disabled: boolean;
  /** The last few, since one report may stand for several. */
  readonly changes: readonly ReportedChange[];
}

export type Command =
  | { readonly kind: 'start'; readonly namespec: string; readonly extraArgs: string; readonly waitExit: boolean }
  | { readonly kind: 'stop'; readonly namespec: string }
  | { readonly kind: 'end'; readonly ending: EndAction };

export interface Order {
  readonly from: string;
  readonly to: string;
  /** Valid only while `from` is the master. */
  readonly asMaster: boolean;
  readonly command: Command;
  /** Set by the recipient when it is done: empty, or why it failed. */
  readonly outcome?: string;
}

export interface Incident {
  readonly kind: 'lost' | 'crashed';
  readonly group: string;
  readonly name: string;
  readonly extraArgs: string;
}

/** Work for the master. It is deleted only once done, so the next master takes up what this one leaves. */
export type Task =
  | Incident
  | { readonly kind: 'distribute'; readonly from: MemberId; readonly everything: boolean }
  | { readonly kind: 'conciliate'; readonly strategy: ConciliationStrategy }
  | { readonly kind: 'end'; readonly ending: EndAction };

export interface Tables {
  /** By identifier. Leased. */
  members: Member;
  /** Has one row, `master`. Leased. */
  roles: MemberId;
  /** By namespec: who may run it under auto_fence. Leased. */
  owners: MemberId & { readonly claim: string };
  /** By `<identifier>/<namespec>`. */
  reports: ProcessReport;
  /** By namespec: starts for which no instance was found. */
  refusals: { readonly changedAt: number };
  /** Leased to the sender. */
  orders: Order;
  tasks: Task;
}

export const keyOf = (table: keyof Tables, name: string): string => `${table}/${name}`;

export const MASTER_KEY = keyOf('roles', 'master');

export function put<Table extends keyof Tables>(table: Table, name: string, row: Tables[Table], lease?: string): Write {
  return { key: keyOf(table, name), value: JSON.stringify(row), lease };
}

export function remove(table: keyof Tables, name: string): Write {
  return { key: keyOf(table, name), value: undefined };
}

export function fullNameOf({ group, name }: { readonly group: string; readonly name: string }): string {
  return group === name ? name : `${group}:${name}`;
}

/** Active, and not on its way down. */
export function isUp({ active, state }: ProcessReport): boolean {
  return active && state !== 'STOPPING' && state !== 'UNKNOWN';
}
