// From what each instance reports of a process, to the state of that process and its application. Pure.
import type { ProcessState } from '../../../events/events';
import { isSequenced } from '../plan/sequence';
import type { ApplicationRules, ProcessRules } from '../rules/rulebook';
import { isUp, fullNameOf, type ProcessReport } from '../coordination/records';
import type { ApplicationState } from '../enums';

export const NO_ROOM = 'No resource available';

export interface ClusterProcess {
  readonly namespec: string;
  readonly group: string;
  readonly name: string;
  readonly rules: ProcessRules;
  /** From every instance that knows it, present or not. */
  readonly reports: readonly ProcessReport[];
  /** The active ones. */
  readonly copies: readonly ProcessReport[];
  readonly state: ProcessState;
  readonly failed: boolean;
  /** Why it failed. */
  readonly reason: string;
  readonly everStarted: boolean;
  readonly extraArgs: string;
  /** Wall-clock milliseconds, or 0 for never. */
  readonly changedAt: number;
}

export interface Application {
  readonly name: string;
  readonly rules: ApplicationRules;
  readonly processes: readonly ClusterProcess[];
  readonly state: ApplicationState;
  readonly majorFailure: boolean;
  readonly minorFailure: boolean;
}

const STATE_PRECEDENCE: readonly ProcessState[] = ['RUNNING', 'BACKOFF', 'STARTING', 'STOPPING'];

/** `refusedAt` is when a start last found no instance. */
export function mergeReports(
  reports: readonly [ProcessReport, ...ProcessReport[]],
  rules: ProcessRules,
  refusedAt = -1,
): ClusterProcess {
  const latestBy = (field: 'changedAt' | 'start') => reports.reduce((a, b) => (b[field] > a[field] ? b : a));
  const [latest, lastStarted] = [latestBy('changedAt'), latestBy('start')];
  const copies = reports.filter(({ active }) => active);
  const leading = STATE_PRECEDENCE.flatMap((state) => copies.filter((copy) => copy.state === state))[0] ?? copies[0];
  const refused = refusedAt >= latest.changedAt ? ({ state: 'FATAL', reason: NO_ROOM } as const) : undefined;
  const { state, reason } = leading ?? refused ?? latest;
  const failed = state === 'FATAL' || state === 'UNKNOWN' || (state === 'EXITED' && reason !== '');
  return {
    namespec: fullNameOf(latest),
    group: latest.group,
    name: latest.name,
    rules,
    reports,
    copies,
    state,
    failed,
    reason: failed ? reason : '',
    everStarted: lastStarted.start > 0,
    extraArgs: (leading ?? lastStarted).extraArgs,
    changedAt: Math.max(latest.changedAt, refusedAt),
  };
}

function stateOf(processes: readonly ClusterProcess[]): ApplicationState {
  const any = (...states: ProcessState[]) => processes.some(({ state }) => states.includes(state));
  if (any('STOPPING')) return 'STOPPING';
  if (any('STARTING', 'BACKOFF')) return 'STARTING';
  return any('RUNNING') ? 'RUNNING' : 'STOPPED';
}

export function summarise(name: string, rules: ApplicationRules, processes: readonly ClusterProcess[]): Application {
  const state = stateOf(processes);
  const works = (process: ClusterProcess) => !process.failed && (process.state !== 'STOPPED' || state === 'STOPPED');
  const majorFailure = rules.formula
    ? !rules.formula.holds(new Map(processes.map((each) => [each.name, !each.failed && each.state !== 'STOPPED'])))
    : processes.some((process) => process.rules.required && !works(process));
  const minorFailure = !majorFailure && processes.some((process) => process.failed && isSequenced(process));
  return { name, rules, processes, state, majorFailure, minorFailure };
}

export function runsTwice({ copies }: ClusterProcess): boolean {
  return copies.filter(isUp).length > 1;
}
