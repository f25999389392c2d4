import { byText } from '../../../lib/config/compare';
import { fullName } from '../../../rpc/contract/process-names';
import type { Controller } from '../action';
import { pad } from '../columns';
import { ActionError, explain, forEachName } from '../failures';

const whileShuttingDown = explain({ SHUTDOWN_STATE: 'ERROR: supervisor shutting down' });

export async function reread(ctl: Controller): Promise<void> {
  const { added, changed, removed } = await ctl.client.reloadConfig().catch(whileShuttingDown);
  const label = (groups: string[], change: string) => groups.map((group) => ({ group, change }));
  const changes = [...label(added, 'available'), ...label(changed, 'changed'), ...label(removed, 'disappeared')];
  if (changes.length === 0) ctl.print('No config updates to processes');
  changes.sort((a, b) => byText(a.group, b.group));
  for (const { group, change } of changes) ctl.print(`${group}: ${change}`);
}

export async function avail(ctl: Controller): Promise<void> {
  for (const each of await ctl.client.getAllConfigInfo().catch(whileShuttingDown)) {
    const use = pad(each.inuse ? 'in use' : 'avail', 9);
    const start = pad(each.autostart ? 'auto' : 'manual', 9);
    ctl.print(`${pad(fullName(each), 32)} ${use} ${start} ${each.group_prio}:${each.process_prio}`);
  }
}

export function add(ctl: Controller, groups: string[]): Promise<void> {
  return forEachName(ctl, groups, async (group) => {
    await ctl.client.addProcessGroup(group).catch(
      explain({
        SHUTDOWN_STATE: 'ERROR: shutting down',
        ALREADY_ADDED: new ActionError('ERROR: process group already active', ctl.exitStatus),
        BAD_NAME: `ERROR: no such process/group: ${group}`,
      }),
    );
    ctl.print(`${group}: added process group`);
  });
}

export function remove(ctl: Controller, groups: string[]): Promise<void> {
  return forEachName(ctl, groups, async (group) => {
    await ctl.client.removeProcessGroup(group).catch(
      explain({
        STILL_RUNNING: `ERROR: process/group still running: ${group}`,
        BAD_NAME: `ERROR: no such process/group: ${group}`,
      }),
    );
    ctl.print(`${group}: removed process group`);
  });
}
