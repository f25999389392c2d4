import { ChangeReport, reportsOf, withReport, type ChangeKind, type Outcome } from '../../../lib/changes/report';
import type { Pace } from '../../../lib/changes/rollout';
import type { Supervisor } from '../../../lib/supervisor/supervisor';
import { fault, FAULT_CODES } from '../../contract/faults';
import type * as structs from '../../contract/schemas/changes';

const LONGEST_ID = 100;
const LONGEST_DELAY_SECONDS = 86_400;

function toStruct({ id, kind, state, cause, lines, notes, steps }: ChangeReport, since = 0): structs.ChangeReport {
  return {
    ...{ id, kind, state, cause, lines: [...lines], notes: [...notes] },
    steps: steps.slice(Math.max(since, 0)).map(({ time, name, action, detail, problem, isRollback }) => ({
      ...{ time: time / 1000, name, action },
      status: FAULT_CODES[problem ?? 'SUCCESS'],
      description: detail ?? 'OK',
      rollback: isRollback,
    })),
  };
}

export function list(supervisor: Supervisor, id: string, since: number): structs.ChangeReport[] {
  return reportsOf(supervisor)
    .filter((report) => id === '' || report.id === id)
    .map((report) => toStruct(report, since));
}

export async function reported(
  supervisor: Supervisor,
  kind: ChangeKind,
  id: string,
  work: (report: ChangeReport) => Promise<Outcome>,
): Promise<structs.ChangeReport> {
  if (id.length > LONGEST_ID) throw fault('BAD_ARGUMENTS', `an id may have at most ${LONGEST_ID} characters`);
  const report = new ChangeReport(kind, id);
  return toStruct(await withReport(supervisor, report, () => work(report)));
}

export function checkPace({ batch, delay }: Pace): void {
  if (batch < 1) throw fault('BAD_ARGUMENTS', 'the batch must be at least 1');
  if (delay < 0 || delay > LONGEST_DELAY_SECONDS) {
    throw fault('BAD_ARGUMENTS', `the delay must be from 0 to ${LONGEST_DELAY_SECONDS} seconds`);
  }
}
