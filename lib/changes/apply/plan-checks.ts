// What an apply refuses before it acts, mostly because only some of the groups are named.
import type { Config, ProcessSettings } from '../../config/settings';
import type { Supervisor } from '../../supervisor/supervisor';
import { changesOf } from '../changes';
import { ChangeRefused } from '../errors';
import type { ProgramOrder } from '../program-order';
import type { Move } from './move';

export const isDisabled = ({ hooks }: Supervisor, settings: ProcessSettings): boolean =>
  hooks.some((each) => each.isDisabled?.(settings));

function* problemsOf(
  supervisor: Supervisor,
  config: Config,
  order: ProgramOrder,
  moves: readonly Move[],
): Generator<string> {
  const isMissing = (name: string) => !order.isInUse(name);
  for (const { from, to } of moves) {
    const missing = to?.dependsOn.find((name) => isMissing(name) && !from?.dependsOn.includes(name));
    if (to && missing !== undefined)
      yield `${to.programName} depends on ${missing}, which is not in use: name its group too`;
    if (from && to && isDisabled(supervisor, from) && !isDisabled(supervisor, to))
      yield `${from.groupName}:${from.name} is disabled, and would not be under its new name: enable it first`;
  }
  const { graph } = changesOf(supervisor);
  for (const { groupName, programName, dependsOn } of order.processes) {
    const lost = dependsOn.find((name) => isMissing(name) && graph?.named(name));
    if (lost !== undefined) yield `${programName} depends on ${lost}, which would be removed: name ${groupName} too`;
  }
  const configured = new Set(
    config.groups.flatMap(({ name, programs }) => programs.map((each) => `${name}:${each.name}`)),
  );
  const added = new Set(moves.map(({ from, to }) => (from ? undefined : to?.programName)));
  for (const { groupName, programName } of order.processes) {
    if (added.has(programName) && !configured.has(`${groupName}:${programName}`))
      yield `${programName} has moved to another group, and would run twice: name ${groupName} too`;
  }
  const changed = new Set(moves.map(({ to }) => to?.programName));
  for (const cycle of order.cycles().filter((programs) => programs.some((name) => changed.has(name)))) {
    yield `depends_on would form a cycle among ${cycle.slice(0, 10).join(', ')}: name all their groups`;
  }
}

export function checkPlan(supervisor: Supervisor, config: Config, order: ProgramOrder, moves: readonly Move[]): void {
  for (const problem of problemsOf(supervisor, config, order, moves)) throw new ChangeRefused('impossible', problem);
}
