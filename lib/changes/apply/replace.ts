// Gives processes that are down, or that need no restart, other settings.
import type { GroupSettings, ProcessSettings } from '../../config/settings';
import type { Channel } from '../../events/events';
import type { ProcessGroup } from '../../process/group';
import type { ManagedProcess } from '../../process/managed-process';
import { newRecord, type ProcessRecord } from '../../process/phases';
import type { SavedProcess } from '../../process/saved';
import type { Supervisor } from '../../supervisor/supervisor';
import { isSameKindOfGroup } from './restart-table';

/** A job has yet to run with its new settings, so its last run must not count for what depends on it. */
export function recordFor(to: ProcessSettings, record: ProcessRecord | undefined): ProcessRecord {
  return record && !(to.oneshot && to.cron === undefined) ? record : newRecord();
}

/** An AUTO log carries on, so that `tail` shows what came before. */
export function inheritance(old: ManagedProcess | undefined, record: ProcessRecord): SavedProcess {
  const output = (channel: Channel) => ({
    logfile: old?.settings[channel].logfile.kind === 'auto' ? old.child[channel].logfile : undefined,
    bytes: old?.child[channel].bytes ?? 0,
    fd: undefined,
    route: undefined,
  });
  return { record, child: { stdin: undefined, stdout: output('stdout'), stderr: output('stderr') } };
}

/** The group for processes with these group settings. If it is made here, it has no program until the change says so. */
export function groupFor(supervisor: Supervisor, settings: GroupSettings): ProcessGroup {
  const group = supervisor.group(settings.name);
  if (group && isSameKindOfGroup(group.settings, settings)) return group;
  if (group) supervisor.removeGroup(group);
  return supervisor.addGroup({ ...settings, programs: [] }, []);
}

/** A group that is to go must have no process left. */
export function setGroup(supervisor: Supervisor, name: string, settings: GroupSettings | undefined): void {
  const group = settings ? groupFor(supervisor, settings) : supervisor.group(name);
  if (group && !settings) supervisor.removeGroup(group);
  else if (group && settings && group.settings !== settings) supervisor.reconfigureGroup(group, settings);
}
