import type { ProcessGroup } from '../../lib/process/group';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { fault } from '../faults';
import { string } from './params';

export const PROCESS_NAME = string('name', 'A process: `group:name`, or just `name` if its group is named the same.');
export const PROCESS_OR_GROUP = string('name', 'A process as `name` or `group:name`, or all of `group:*`.');
export const GROUP_NAME = string('name', 'A group.');

/** `group:*` and `group:` give no process. */
export function resolveName(supervisor: Supervisor, name: string): { group: ProcessGroup; process?: ManagedProcess } {
  const colon = name.indexOf(':');
  const processName = name.slice(colon + 1);
  const group = supervisor.group(colon < 0 ? name : name.slice(0, colon));
  if (group && colon >= 0 && (processName === '' || processName === '*')) return { group };
  const process = group?.find(processName);
  if (!group || !process) throw fault('BAD_NAME', name);
  return { group, process };
}

export function processNamed(supervisor: Supervisor, name: string): ManagedProcess {
  const { process } = resolveName(supervisor, name);
  if (!process) throw fault('BAD_NAME', name);
  return process;
}

export function groupNamed(supervisor: Supervisor, name: string): ProcessGroup {
  const group = supervisor.group(name);
  if (!group) throw fault('BAD_NAME', name);
  return group;
}

export const byText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
