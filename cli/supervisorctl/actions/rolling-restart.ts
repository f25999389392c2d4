import { fullName, parseTarget } from '../../../rpc/contract/process-names';
import type { Controller } from '../action';
import { EXIT } from '../failures';
import { selectProcesses } from './status';

/** `restartOne` reports a failure in the exit status. */
export async function restartInTurn(ctl: Controller, targets: string[], restartOne: (name: string) => Promise<void>) {
  // The shell keeps the status of earlier actions.
  ctl.exitStatus = 0;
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
