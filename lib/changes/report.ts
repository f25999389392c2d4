import type { DaemonResources, Supervisor } from '../supervisor/supervisor';
import { ChangeRefused } from './errors';

const ENDED_KEPT = 20;

export type ChangeKind = 'apply' | 'update' | 'start' | 'stop' | 'restart' | 'rolling restart';
export type Outcome = 'done' | 'failed' | 'rolled back' | 'cancelled';

/** How a step can fail, in Supervisor's words. */
export type Problem = (typeof PROBLEMS)[number];

export const PROBLEMS = [
  'BAD_NAME',
  'NOT_RUNNING',
  'ALREADY_STARTED',
  'NO_FILE',
  'NOT_EXECUTABLE',
  'SPAWN_ERROR',
  'ABNORMAL_TERMINATION',
  'SHUTDOWN_STATE',
  'FAILED',
] as const;

export interface ReportedStep {
  /** Wall time in milliseconds. */
  readonly time: number;
  readonly name: string;
  readonly action: 'stop' | 'start' | 'finish' | 'add' | 'remove' | 'update' | 'change' | 'skip';
  /** Why it failed, or was skipped. */
  readonly detail: string | undefined;
  readonly problem: Problem | undefined;
  readonly isRollback: boolean;
}

/** Kept with the resources, so that a client can still read a report after a reload. */
const reports = new WeakMap<DaemonResources, Set<ChangeReport>>();

/** Oldest first. */
export const reportsOf = ({ resources }: Supervisor): ChangeReport[] => [...(reports.get(resources) ?? [])];

/** How far a change has got, for its client and for anyone else who asks. */
export class ChangeReport {
  state: 'waiting' | 'running' | Outcome = 'waiting';
  cause = '';
  /** The end of the output of the program that failed. */
  lines: readonly string[] = [];
  isRollingBack = false;
  readonly notes: string[] = [];
  readonly steps: ReportedStep[] = [];

  constructor(
    readonly kind: ChangeKind,
    readonly id: string,
  ) {}

  get hasEnded(): boolean {
    return this.state !== 'waiting' && this.state !== 'running';
  }

  add(action: ReportedStep['action'], name: string, detail?: string, problem?: Problem): void {
    this.steps.push({ time: Date.now(), name, action, detail, problem, isRollback: this.isRollingBack });
  }
}

/** Lists a report while the work fills it in. If the work rejects, it has not begun, and the report is dropped. */
export async function withReport(
  supervisor: Supervisor,
  report: ChangeReport,
  work: () => Promise<Outcome>,
): Promise<ChangeReport> {
  const listed = reports.get(supervisor.resources) ?? new Set();
  if (report.id !== '' && [...listed].some(({ id, hasEnded }) => id === report.id && !hasEnded)) {
    throw new ChangeRefused('impossible', `a change with the id ${report.id} is under way`);
  }
  for (const each of listed) if (report.id !== '' && each.id === report.id) listed.delete(each);
  reports.set(supervisor.resources, listed.add(report));
  try {
    report.state = await work();
  } catch (error) {
    listed.delete(report);
    throw error;
  }
  for (const old of [...listed].filter(({ hasEnded }) => hasEnded).slice(0, -ENDED_KEPT)) listed.delete(old);
  return report;
}
