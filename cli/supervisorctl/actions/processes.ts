import { fault } from '../../../rpc/contract/faults';
import { fullName } from '../../../rpc/contract/process-names';
import type { FlagValues } from '../../flags';
import type { Controller } from '../action';
import { EXIT, explain, forEachName, UsageError } from '../failures';
import { applyTo, resultOf } from './operation';
import { requireServer } from './server-check';

async function requireTargets(ctl: Controller, action: string, targets: string[], status?: number): Promise<void> {
  await requireServer(ctl);
  if (targets.length === 0) throw new UsageError(`Error: ${action} requires a process name`, status);
}

export async function start(ctl: Controller, targets: string[]): Promise<void> {
  await requireTargets(ctl, 'start', targets, EXIT.badArguments);
  await applyTo(ctl, targets, {
    doing: 'starting',
    done: 'started',
    harmless: 'ALREADY_STARTED',
    noGroupStatus: EXIT.badArguments,
    one: (name) => ctl.client.startProcess(name),
    group: (group) => ctl.client.startProcessGroup(group),
    all: () => ctl.client.startAllProcesses(),
  });
}

export async function stop(ctl: Controller, targets: string[]): Promise<void> {
  await requireTargets(ctl, 'stop', targets);
  await applyTo(ctl, targets, {
    doing: 'stopping',
    done: 'stopped',
    harmless: 'NOT_RUNNING',
    one: (name) => ctl.client.stopProcess(name),
    group: (group) => ctl.client.stopProcessGroup(group),
    all: () => ctl.client.stopAllProcesses(),
  });
}

export async function restart(ctl: Controller, targets: string[], { rolling }: FlagValues = {}): Promise<void> {
  await requireTargets(ctl, 'restart', targets);
  if (rolling) return (await import('./rolling-restart')).restartInTurn(ctl, targets, (name) => restart(ctl, [name]));
  await stop(ctl, targets);
  await start(ctl, targets);
}

export async function signal(ctl: Controller, [which, ...targets]: string[]): Promise<void> {
  await requireServer(ctl);
  if (which === undefined || targets.length === 0) {
    throw new UsageError('Error: signal requires a signal name and a process name');
  }
  await applyTo(ctl, targets, {
    doing: 'signalling',
    done: 'signalled',
    one: (name) => ctl.client.signalProcess(name, which),
    group: (group) => ctl.client.signalProcessGroup(group, which),
    all: () => ctl.client.signalAllProcesses(which),
  });
}

export async function clear(ctl: Controller, targets: string[]): Promise<void> {
  await requireTargets(ctl, 'clear', targets);
  const one = (name: string) => ctl.client.clearProcessLogs(name);
  await applyTo(ctl, targets, {
    doing: 'clearing',
    done: 'cleared',
    one,
    // The API has no method for a group's logs.
    async group(group) {
      const members = (await ctl.client.getAllProcessInfo()).filter((each) => each.group === group);
      if (members.length === 0) throw fault('BAD_NAME', group);
      const results = [];
      for (const member of members) results.push(await resultOf(member, one(fullName(member))));
      return results;
    },
    all: () => ctl.client.clearAllProcessLogs(),
  });
}

export async function pid(ctl: Controller, names: string[]): Promise<void> {
  await requireServer(ctl);
  if (names.length === 0) return ctl.print(String(await ctl.client.getPID()));
  if (names.includes('all')) {
    for (const each of await ctl.client.getAllProcessInfo()) ctl.print(String(each.pid));
    return;
  }
  await forEachName(ctl, names, async (name) => {
    const info = await ctl.client.getProcessInfo(name).catch(explain({ BAD_NAME: `No such process ${name}` }));
    ctl.print(String(info.pid));
    if (info.pid === 0) ctl.exitStatus = EXIT.notRunning;
  });
}
