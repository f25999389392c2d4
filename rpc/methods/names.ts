import type { ProcessGroup } from '../../lib/process/group';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { fault } from '../contract/faults';
import { parseTarget } from '../contract/process-names';

/** `group:*` and `group:` give no process. */
export function resolveName(supervisor: Supervisor, name: string): { group: ProcessGroup; process?: ManagedProcess } {
  const target = parseTarget(name);
  const group = supervisor.group(target.group);
  if (group && target.name === undefined) return { group };
  const process = group?.find(target.name ?? '');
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
