// What names mean, worked out apart from the product's own graph.
import type { ManagedProcess } from '../../../lib/process/managed-process';
import type { Call } from '../clients';
import type { World } from '../world';

/** The processes that a name in `depends_on` stands for. Undefined if it is not in use. */
export function dependenciesOf({ supervisor, processes }: World, name: string): ManagedProcess[] | undefined {
  const members = processes.filter(({ settings }) => settings.programName === name);
  const isProgram = supervisor?.groups.some(({ settings }) => settings.programs.some((each) => each.name === name));
  return isProgram === true || members.length > 0 ? members : supervisor?.group(name)?.processes;
}

export function directNeeds(world: World, { settings }: ManagedProcess): ManagedProcess[] {
  return settings.dependsOn.flatMap((name) => dependenciesOf(world, name) ?? []);
}

/** These, and all that they need. */
export function withNeeds(world: World, processes: readonly ManagedProcess[]): Set<ManagedProcess> {
  const found = new Set(processes);
  for (const process of found) for (const needed of directNeeds(world, process)) found.add(needed);
  return found;
}

/** For `all`, `group:*` or the full name of a process. */
export function targetsOf({ processes }: World, name: unknown): ManagedProcess[] {
  return processes.filter(({ fullName, settings }) =>
    ['all', `${settings.groupName}:*`, fullName].includes(String(name)),
  );
}

export function namedBy(world: World, { method, params: [first] }: Call): ManagedProcess[] {
  if (method.endsWith('AllProcesses')) return world.processes;
  if (method.endsWith('ProcessGroup')) return targetsOf(world, `${String(first)}:*`);
  const ofProgram = world.processes.filter(({ settings }) => settings.programName === first);
  const isOverride = /^extended\.(scale|enable|disable)/.test(method);
  return [...(isOverride ? ofProgram : []), ...[first].flat().flatMap((name) => targetsOf(world, name))];
}

/** Generated process names begin with that of their program. */
export const programOf = (name: string) => name.slice(name.indexOf(':') + 1).replace(/\d+$/, '');
