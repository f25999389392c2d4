export const STATE_CODES = {
  STOPPED: 0,
  STARTING: 10,
  RUNNING: 20,
  BACKOFF: 30,
  STOPPING: 40,
  EXITED: 100,
  FATAL: 200,
  UNKNOWN: 1000,
} as const;

export type ProcessState = keyof typeof STATE_CODES;

export type Channel = 'stdout' | 'stderr';

export interface ProcessRef {
  readonly name: string;
  readonly groupName: string;
}

export interface StateChange {
  readonly from: ProcessState;
  readonly to: ProcessState;
  readonly pid: number;
  readonly tries: number;
  /** For EXITED: whether the exit code is one of `exitcodes`. */
  readonly expected: boolean;
}

export type SupervisorEvent =
  | ({ readonly type: 'state'; readonly process: ProcessRef } & StateChange)
  | {
      readonly type: 'log' | 'communication';
      readonly process: ProcessRef;
      readonly pid: number;
      readonly channel: Channel;
      readonly data: Buffer;
    }
  | { readonly type: 'remote'; readonly kind: string; readonly data: string }
  | { readonly type: 'supervisor'; readonly change: 'RUNNING' | 'STOPPING' }
  | { readonly type: 'group'; readonly change: 'ADDED' | 'REMOVED'; readonly groupName: string }
  | { readonly type: 'tick'; readonly period: number; readonly when: number };

/** Supervisor's name for the event, as in `events=`. */
export function eventName(event: SupervisorEvent): string {
  switch (event.type) {
    case 'state':
      return `PROCESS_STATE_${event.to}`;
    case 'log':
      return `PROCESS_LOG_${event.channel.toUpperCase()}`;
    case 'communication':
      return `PROCESS_COMMUNICATION_${event.channel.toUpperCase()}`;
    case 'remote':
      return 'REMOTE_COMMUNICATION';
    case 'supervisor':
      return `SUPERVISOR_STATE_CHANGE_${event.change}`;
    case 'group':
      return `PROCESS_GROUP_${event.change}`;
    case 'tick':
      return `TICK_${event.period}`;
  }
}

/** The event's fields, under the names and in the order of Supervisor's payload. */
export function eventFields(event: SupervisorEvent): Record<string, string | number> {
  switch (event.type) {
    case 'state':
      return { ...processFields(event.process), from_state: event.from, ...stateFields(event) };
    case 'log':
      return { ...processFields(event.process), pid: event.pid, channel: event.channel };
    case 'communication':
      return { ...processFields(event.process), pid: event.pid };
    case 'remote':
      return { type: event.kind };
    case 'supervisor':
      return {};
    case 'group':
      return { groupname: event.groupName };
    case 'tick':
      return { when: event.when };
  }
}

/** What follows the fields, on lines of its own. */
export function eventData(event: SupervisorEvent): Buffer | string | undefined {
  if (event.type === 'group') return '';
  return 'data' in event ? event.data : undefined;
}

function processFields({ name, groupName }: ProcessRef) {
  return { processname: name, groupname: groupName };
}

function stateFields({ to, pid, tries, expected }: StateChange): Record<string, number> {
  if (to === 'STARTING' || to === 'BACKOFF') return { tries };
  if (to === 'EXITED') return { expected: Number(expected), pid };
  return to === 'FATAL' || to === 'UNKNOWN' ? {} : { pid };
}
