import type { ChangeStep } from '../../../rpc/client/types';
import type { FlagValues } from '../../flags';
import type { Controller } from '../action';
import { EXIT } from '../failures';
import { followChange } from './follow-change';
import { explainRefusal } from './refusals';
import { failureLines, printNotes, readPace, stepPrinter } from './rollout';
import { requireServer } from './server-check';

export async function apply(ctl: Controller, groups: string[], flags: FlagValues): Promise<void> {
  const options = { ...readPace(flags), rollback: !flags['no-rollback'] };
  await requireServer(ctl, EXIT.failed);
  const printStep = stepPrinter(ctl);
  const steps: ChangeStep[] = [];
  const report = await followChange(ctl, {
    kind: 'apply',
    begin: (id) => ctl.client.apply(groups, { ...options, id }),
    onStep(step) {
      steps.push(step);
      printStep(step);
    },
  }).catch(explainRefusal('apply'));
  if (report.state === 'done') ctl.print(steps.length > 0 ? 'Applied' : 'No process needed a change');
  for (const line of failureLines(report)) ctl.fail(line);
  printNotes(ctl, report);
}
