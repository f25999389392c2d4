import type { ChangeStep } from '../../../rpc/client/types';
import { Fault, FAULT_CODES } from '../../../rpc/contract/faults';
import { fullName, parseTarget } from '../../../rpc/contract/process-names';
import type { FlagValues } from '../../flags';
import type { Controller } from '../action';
import { UsageError } from '../failures';
import { followChange } from './follow-change';
import { report, reportNoGroup, STARTED, STOPPED } from './operation';
import { requireTargets, start, stop } from './processes';

function printStep(ctl: Controller, step: ChangeStep): void {
  const wording = step.action === 'stop' ? STOPPED : STARTED;
  const { group, name } = parseTarget(step.name);
  if (name === undefined && step.status === FAULT_CODES.BAD_NAME) reportNoGroup(ctl, wording, group);
  else report(ctl, wording, name === undefined ? step.name : fullName({ group, name }), step);
}

async function restartBySeparateCalls(ctl: Controller, targets: string[]): Promise<void> {
  await stop(ctl, targets);
  await start(ctl, targets);
}

export async function restart(ctl: Controller, targets: string[], flags: FlagValues): Promise<void> {
  const stray = flags.rolling ? undefined : Object.keys(flags)[0];
  if (stray !== undefined) throw new UsageError(`Error: --${stray} requires --rolling`);
  await requireTargets(ctl, 'restart', targets);
  if (flags.rolling) {
    const { restartRolling } = await import('./rolling-restart');
    return restartRolling(ctl, targets, flags, (name) => restartBySeparateCalls(ctl, [name]));
  }
  try {
    await followChange(ctl, {
      kind: 'restart',
      begin: (id) => ctl.client.restartProcesses(targets, { id }),
      onStep: (step) => printStep(ctl, step),
    });
  } catch (error) {
    // Nothing has been done. The daemon lacks the method, or refuses the separate calls too, in Supervisor's words.
    if (!(error instanceof Fault)) throw error;
    await restartBySeparateCalls(ctl, targets);
  }
}
