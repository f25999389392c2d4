import { randomUUID } from 'node:crypto';
import { MOST_WRITES, type Condition } from '../store/store';
import { isUp, fullNameOf, put, type ProcessReport } from './records';
import type { Replica } from './replica';
import type { LeaseSession } from './lease-session';

/** How a report looks once its instance is known not to run the process any more. */
export function afterLoss(report: ProcessReport, changedAt: number): ProcessReport {
  const outcome = isUp(report) ? ({ state: 'FATAL', reason: `lost with ${report.identifier}` } as const) : undefined;
  return { ...report, state: 'STOPPED', ...outcome, active: false, pid: 0, changedAt };
}

/** Rewrites the reports, and leaves the master a task for each, exactly once. False if some had changed meanwhile. */
export async function recordLosses(
  session: LeaseSession,
  replica: Replica,
  reports: readonly ProcessReport[],
  condition?: Condition,
): Promise<boolean> {
  const losses = reports.map((report) => {
    const { identifier, group, name, extraArgs } = report;
    const row = `${identifier}/${fullNameOf(report)}`;
    const tasks = isUp(report) ? [put('tasks', randomUUID(), { kind: 'lost', group, name, extraArgs })] : [];
    const writes = [put('reports', row, afterLoss(report, Date.now())), ...tasks];
    return { unchanged: replica.unchanged('reports', row), writes };
  });
  while (losses.length > 0) {
    const batch = losses.splice(0, MOST_WRITES / 2);
    const conditions = [...batch.map(({ unchanged }) => unchanged), ...(condition ? [condition] : [])];
    const writes = batch.flatMap((loss) => loss.writes);
    if (!(await session.commit(conditions, writes))) return false;
  }
  return true;
}
