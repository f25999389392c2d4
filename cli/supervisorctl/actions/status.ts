import type { ProcessInfo, StateName } from '../../../rpc/client/types';
import { fullName, parseTarget } from '../../../rpc/contract/process-names';
import type { FlagValues } from '../../flags';
import type { Colour, Controller } from '../action';
import { pad, width } from '../columns';
import { EXIT } from '../failures';
import { requireServer } from './server-check';

const STOPPED_STATES: readonly StateName[] = ['STOPPED', 'EXITED', 'FATAL', 'UNKNOWN'];

export const STATE_COLOURS: Record<StateName, Colour> = {
  RUNNING: 'green',
  STARTING: 'yellow',
  STOPPING: 'yellow',
  BACKOFF: 'yellow',
  STOPPED: 'dim',
  EXITED: 'dim',
  FATAL: 'red',
  UNKNOWN: 'red',
};

/** Reports the targets that match nothing. */
export function selectProcesses<Info extends ProcessInfo>(
  ctl: Pick<Controller, 'fail'>,
  processes: Info[],
  targets: string[],
): Info[] {
  if (targets.length === 0 || targets.includes('all')) return processes;
  return targets.flatMap((target) => {
    const { group, name } = parseTarget(target);
    const found = processes.filter((each) => each.group === group && (name === undefined || each.name === name));
    if (found.length === 0) {
      const line = name === undefined ? `${group}: ERROR (no such group)` : `${target}: ERROR (no such process)`;
      ctl.fail(line, EXIT.statusUnknown);
    }
    return found;
  });
}

function table(ctl: Controller, processes: ProcessInfo[]): string {
  const nameColumns = processes.reduce((widest, each) => Math.max(widest, width(fullName(each))), 30) + 3;
  const lines = processes.map((each) => {
    const state = ctl.paint(STATE_COLOURS[each.statename], pad(each.statename, 10));
    return `${pad(fullName(each), nameColumns)}${state}${each.description}\n`;
  });
  return lines.join('');
}

export async function status(ctl: Controller, targets: string[], { json }: FlagValues): Promise<void> {
  await requireServer(ctl, EXIT.statusUnknown);
  const failAside = (line: string, exitStatus: number = EXIT.failed) => {
    process.stderr.write(`${line}\n`);
    ctl.exitStatus = exitStatus;
  };
  const processes = selectProcesses(json ? { fail: failAside } : ctl, await ctl.client.getAllProcessInfo(), targets);
  await ctl.write(json ? `${JSON.stringify(processes, null, 2)}\n` : table(ctl, processes));
  if (processes.some((each) => STOPPED_STATES.includes(each.statename))) ctl.exitStatus = EXIT.statusStopped;
}
