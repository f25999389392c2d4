import { Fault } from '../../../rpc/contract/faults';
import { fullName, parseTarget } from '../../../rpc/contract/process-names';
import type { FlagValues } from '../../flags';
import type { Controller } from '../action';
import { EXIT } from '../failures';
import { followChange, sayAside } from './follow-change';
import { explainRefusal } from './refusals';
import { failureLines, printNotes, readPace, stepPrinter } from './rollout';
import { isUnknownMethod } from './server-check';
import { selectProcesses } from './status';

/** Reports a failure in the exit status. */
type RestartOne = (name: string) => Promise<void>;

/** For a daemon that cannot do it as one change. */
async function restartInTurn(ctl: Controller, targets: string[], restartOne: RestartOne) {
  const failed = () => ctl.exitStatus !== 0;
  const processes = [...new Set(selectProcesses(ctl, await ctl.client.getAllProcessInfo(), targets))];
  if (failed()) {
    ctl.exitStatus = EXIT.failed;
    return;
  }
  const isNamed = (group: string, name: string) =>
    targets.map(parseTarget).some((target) => target.group === group && target.name === name);
  for (const [index, each] of processes.entries()) {
    if (each.statename === 'STOPPED' && !isNamed(each.group, each.name)) ctl.print(`${fullName(each)}: left stopped`);
    else await restartOne(fullName(each));
    if (!failed()) continue;
    const rest = processes.slice(index + 1).map(fullName);
    if (rest.length > 0) ctl.print(`not restarted: ${rest.join(' ')}`);
    return;
  }
}

export async function restartRolling(ctl: Controller, targets: string[], flags: FlagValues, restartOne: RestartOne) {
  const pace = readPace(flags);
  // The shell keeps the status of earlier actions.
  ctl.exitStatus = 0;
  try {
    const report = await followChange(ctl, {
      kind: 'rolling restart',
      begin: (id) => ctl.client.restartRolling(targets, { ...pace, id }),
      onStep: stepPrinter(ctl),
    });
    for (const line of failureLines(report)) sayAside(ctl, line);
    printNotes(ctl, report);
    if (report.state !== 'done') ctl.exitStatus ||= EXIT.failed;
  } catch (error) {
    if (isUnknownMethod(error) && pace.batch === 1 && pace.delay === 0) return restartInTurn(ctl, targets, restartOne);
    if (error instanceof Fault && error.is('BAD_NAME')) {
      // The fault names only the first, and does not say what kind of name it is.
      selectProcesses({ fail: (line) => ctl.fail(line) }, await ctl.client.getAllProcessInfo(), targets);
      if (ctl.exitStatus !== 0) return;
    }
    explainRefusal('--batch or --delay')(error);
  }
}
