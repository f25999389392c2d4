// The client's published types. They are written out, since users do not have the schema library to infer them with;
// spec/rpc/contract/type-checks.ts keeps them equal to the contract's.
import type { PlainEvent } from '../../lib/events/plain-event';

/** What XML-RPC can carry. A Buffer travels as base64. */
export type RpcValue =
  | string
  | number
  | boolean
  | null
  | Date
  | Buffer
  | readonly RpcValue[]
  | { readonly [member: string]: RpcValue | undefined };

export type StateName = 'STOPPED' | 'STARTING' | 'RUNNING' | 'BACKOFF' | 'STOPPING' | 'EXITED' | 'FATAL' | 'UNKNOWN';

export type LogChannel = 'stdout' | 'stderr';

export interface DaemonState {
  statecode: number;
  statename: 'FATAL' | 'RUNNING' | 'RESTARTING' | 'SHUTDOWN';
}

/** Times are seconds since the epoch, or 0 for never. */
export interface ProcessInfo {
  name: string;
  group: string;
  description: string;
  start: number;
  stop: number;
  now: number;
  state: number;
  statename: StateName;
  spawnerr: string;
  /** -1 after death by a signal. */
  exitstatus: number;
  logfile: string;
  stdout_logfile: string;
  stderr_logfile: string;
  /** 0 while there is no process. */
  pid: number;
}

/** One process's part in a call on many. `status` is a fault code: `FAULT_CODES.SUCCESS` if all went well. */
export interface ProcessResult {
  name: string;
  group: string;
  status: number;
  description: string;
}

type ChannelConfig<Channel extends LogChannel> = Record<`${Channel}_logfile`, string> &
  Record<`${Channel}_${'logfile_backups' | 'logfile_maxbytes' | 'capture_maxbytes'}`, number> &
  Record<`${Channel}_${'events_enabled' | 'syslog'}`, boolean>;

/** Unset and automatic values arrive as the strings `none` and `auto`. */
export interface ConfigInfo extends ChannelConfig<'stdout'>, ChannelConfig<'stderr'> {
  name: string;
  group: string;
  inuse: boolean;
  command: string;
  directory: string;
  uid: number | 'none';
  autostart: boolean;
  group_prio: number;
  process_prio: number;
  exitcodes: number[];
  startretries: number;
  startsecs: number;
  stopsignal: number;
  stopwaitsecs: number;
  killasgroup: boolean;
  redirect_stderr: boolean;
  serverurl: string;
}

/** Names of groups. */
export interface ConfigChanges {
  added: string[];
  changed: string[];
  removed: string[];
}

export interface LogTail {
  text: string;
  /** Where the next read should start, in bytes of the file. */
  offset: number;
  /** More had been written than was asked for, and the older part was skipped. */
  overflow: boolean;
}

export type MethodCall = readonly [method: string, ...params: RpcValue[]];

export interface EventSelection {
  /** As in `events=`. By default, all but the ticks. */
  readonly events?: readonly string[];
  /** Leaves out the events of other processes. Each is `name`, `group:name` or `group:*`. */
  readonly names?: readonly string[];
}

/** `time` is in seconds since the epoch. */
export type StreamedEvent = PlainEvent & { readonly time: number };

/** Values are spelt as in the config, with secrets masked. One that is not set is empty. */
export interface KeyChange {
  key: string;
  old: string;
  new: string;
}

export interface Plan {
  /** For `apply`, which then refuses to carry out any other plan. */
  digest: string;
  /** In the order of an apply. `change` is in place, with no restart. */
  processes: {
    name: string;
    group: string;
    action: 'add' | 'remove' | 'restart' | 'change' | 'start';
    note: string;
    keys: KeyChange[];
  }[];
  /** What only a reload takes up. `note` says so if even that does not. */
  reload: (KeyChange & { section: string; note: string })[];
  /** Of the config, such as an unknown key. */
  warnings: string[];
}

export interface ChangeStep {
  time: number;
  /** A full process name or, in an update, a group. */
  name: string;
  action: 'stop' | 'start' | 'finish' | 'add' | 'remove' | 'update' | 'change' | 'skip';
  /** 80 for success, or else a fault's code. */
  status: number;
  description: string;
  rollback: boolean;
}

export interface ChangeReport {
  id: string;
  kind: 'apply' | 'update' | 'start' | 'stop' | 'restart' | 'rolling restart';
  state: 'waiting' | 'running' | 'done' | 'failed' | 'rolled back' | 'cancelled';
  /** Why it failed or was cancelled. */
  cause: string;
  /** The last lines of the program that failed. */
  lines: string[];
  notes: string[];
  steps: ChangeStep[];
}

export interface ChangeOptions {
  /** Any short text, by which `getChanges` finds the change while it is under way. */
  readonly id?: string;
}

export interface RollingOptions extends ChangeOptions {
  /** How many processes of a pool are down at a time. By default 1. */
  readonly batch?: number;
  /** Seconds between batches. */
  readonly delay?: number;
}

export interface ApplyOptions extends RollingOptions {
  /** By default true. */
  readonly rollback?: boolean;
  readonly digest?: string;
}
