import { fault } from '../../../rpc/contract/faults';
import { fullName } from '../../../rpc/contract/process-names';
import type { Controller } from '../action';
import { EXIT, explain, forEachName, UsageError } from '../failures';
import { applyTo, resultOf, STARTED, STOPPED } from './operation';
import { requireServer } from './server-check';

export async function requireTargets(
  ctl: Controller,
  action: string,
  targets: string[],
  status?: number,
): Promise<void> {
  await requireServer(ctl);
  if (targets.length === 0) throw new UsageError(`Error: ${action} requires a process name`, status);
}

/** A single target takes a single call anyway. */
async function ranAsOneChange(ctl: Controller, kind: 'start' | 'stop', targets: string[]): Promise<boolean> {
  return targets.length > 1 && (await import('./sequence')).runInDaemon(ctl, kind, targets);
}

export async function start(ctl: Controller, targets: string[]): Promise<void> {
  await requireTargets(ctl, 'start', targets, EXIT.badArguments);
  if (await ranAsOneChange(ctl, 'start', targets)) return;
  await applyTo(ctl, targets, {
    ...STARTED,
    doing: 'starting',
    one: (name) => ctl.client.startProcess(name),
    group: (group) => ctl.client.startProcessGroup(group),
    all: () => ctl.client.startAllProcesses(),
  });
}

export async function stop(ctl: Controller, targets: string[]): Promise<void> {
  await requireTargets(ctl, 'stop', targets);
  if (await ranAsOneChange(ctl, 'stop', targets)) return;
  await applyTo(ctl, targets, {
    ...STOPPED,
    doing: 'stopping',
    one: (name) => ctl.client.stopProcess(name),
    group: (group) => ctl.client.stopProcessGroup(group),
    all: () => ctl.client.stopAllProcesses(),
  });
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
