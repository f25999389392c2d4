// A start, stop or restart that the daemon carries out as one change.
import type { ChangeStep } from '../../../rpc/client/types';
import { Fault, FAULT_CODES } from '../../../rpc/contract/faults';
import { fullName, parseTarget } from '../../../rpc/contract/process-names';
import type { Controller } from '../action';
import { followChange } from './follow-change';
import { report, reportNoGroup, STARTED, STOPPED } from './operation';

function printStep(ctl: Controller, step: ChangeStep): void {
  const wording = step.action === 'stop' ? STOPPED : STARTED;
  const { group, name } = parseTarget(step.name);
  if (name === undefined && step.status === FAULT_CODES.BAD_NAME) reportNoGroup(ctl, wording, group);
  else report(ctl, wording, name === undefined ? step.name : fullName({ group, name }), step);
}

/** False if nothing was done: the daemon lacks the method, or will refuse separate calls too, in Supervisor's words. */
export async function runInDaemon(ctl: Controller, kind: 'start' | 'stop' | 'restart', targets: string[]) {
  try {
    await followChange(ctl, {
      kind,
      begin: (id) => ctl.client[`${kind}Processes`](targets, { id }),
      onStep: (step) => printStep(ctl, step),
    });
    return true;
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}
