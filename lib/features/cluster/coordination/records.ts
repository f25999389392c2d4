// What instances share. store/format.ts has the types in which it is stored. Times are wall-clock milliseconds.
import type { ProcessState } from '../../../events/events';
import { sameShape, type Codec } from '../../../formats/codec';
import type { InstanceIdentity } from '../config/identity';
import type { StoredTables } from '../store/format';
import type { Write } from '../store/store';
import type { ClusterState, ConciliationStrategy, EndAction } from '../enums';

/** An instance, from when it joins until it leaves. `session` is the id of its lease. */
export interface MemberId {
  readonly identifier: string;
  readonly session: string;
}

export interface Member extends InstanceIdentity, MemberId {
  readonly stereotypes: readonly string[];
  readonly core: boolean;
  readonly autoFence: boolean;
  readonly discovery: boolean;
  /** Its reports are all its own, rather than left from an earlier session. */
  readonly ready: boolean;
  /** It knows that the wait for instances at start-up is over. */
  readonly synced: boolean;
  readonly leaving: boolean;
  readonly starting: boolean;
  readonly stopping: boolean;
  /** The cluster's state, if this member is the master. */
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
  /** The last few changes of state, since several can happen between two writes of the report. */
  readonly changes: readonly ReportedChange[];
}

export type Command =
  | {
      readonly kind: 'start';
      readonly namespec: string;
      readonly extraArgs: string;
      readonly waitExit: boolean;
      /** The sender saw it running there, and wants only to know how that run ends. */
      readonly underWay?: true;
    }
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

const CODECS: { readonly [Table in keyof Tables]: Codec<Tables[Table], StoredTables[Table]> } = {
  members: sameShape<Tables['members'], StoredTables['members']>(),
  roles: sameShape<Tables['roles'], StoredTables['roles']>(),
  owners: sameShape<Tables['owners'], StoredTables['owners']>(),
  reports: sameShape<Tables['reports'], StoredTables['reports']>(),
  refusals: sameShape<Tables['refusals'], StoredTables['refusals']>(),
  orders: sameShape<Tables['orders'], StoredTables['orders']>(),
  tasks: sameShape<Tables['tasks'], StoredTables['tasks']>(),
};

export const keyOf = (table: keyof Tables, name: string): string => `${table}/${name}`;

export const MASTER_KEY = keyOf('roles', 'master');

export function put<Table extends keyof Tables>(table: Table, name: string, row: Tables[Table], lease?: string): Write {
  return { key: keyOf(table, name), value: JSON.stringify(CODECS[table].store(row)), lease };
}

/** Undefined if the value is not a JSON object. */
export function parseRow<Table extends keyof Tables>(table: Table, value: string): Tables[Table] | undefined {
  let row: unknown;
  try {
    row = JSON.parse(value);
  } catch {
    return undefined;
  }
  return typeof row === 'object' && row !== null ? CODECS[table].load(row as StoredTables[Table]) : undefined;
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
