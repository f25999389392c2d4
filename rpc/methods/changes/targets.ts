// What a start, stop or restart is given: processes, `group:*` and `all`.
import { Scope } from '../../../lib/changes/scope';
import type { ManagedProcess } from '../../../lib/process/managed-process';
import type { Supervisor } from '../../../lib/supervisor/supervisor';
import { fault } from '../../contract/faults';
import { parseTarget } from '../../contract/process-names';
import { resolveName } from '../names';

export function checkedTargets(names: readonly string[]): readonly string[] {
  if (names.length === 0) throw fault('BAD_ARGUMENTS', 'no process is named');
  return names.includes('all') ? ['all'] : names;
}

export function claimsOf(supervisor: Supervisor, targets: readonly string[]): Scope {
  if (targets.includes('all')) return Scope.everything();
  const claims = new Scope();
  for (const { group, name } of targets.map(parseTarget)) {
    const process = name === undefined ? undefined : supervisor.group(group)?.find(name);
    if (name === undefined || process) claims.add(group, process?.settings.programName);
  }
  return claims;
}

/** Throws BAD_NAME. `process` is set if the target is a single one. */
export function resolveTarget(
  supervisor: Supervisor,
  target: string,
): { process?: ManagedProcess; processes: ManagedProcess[] } {
  if (target === 'all') return { processes: supervisor.processes };
  const { group, process } = resolveName(supervisor, target);
  return { process, processes: process ? [process] : group.byPriority };
}
