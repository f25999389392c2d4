// The order in which `update` replaces whole groups.
import { samplesOf } from '../config/counts';
import { mutualNeeds } from '../config/graph-walks';
import type { GroupSettings } from '../config/settings';
import type { GroupDiff } from '../supervisor/supervisor';

export interface UpdateStage {
  /** Stopped together, and then removed, added or both. There are several only if they depend on each other. */
  readonly replaced: readonly string[];
  /** Started after that, since by then all that they need has its new settings. */
  readonly started: string[];
}

/** By group, the groups that it needs in either reading of the config. */
function groupNeeds(order: readonly string[], readings: readonly GroupSettings[]): Map<string, string[]> {
  const groupsOf = new Map<string, string[]>();
  for (const { name, programs } of readings) {
    for (const program of programs) if (!groupsOf.get(program.name)?.push(name)) groupsOf.set(program.name, [name]);
  }
  const needs = new Map(order.map((name) => [name, [] as string[]]));
  for (const { name, programs } of readings) {
    const names = new Set(programs.flatMap(samplesOf).flatMap(({ dependsOn }) => dependsOn));
    needs.set(name, [...(needs.get(name) ?? []), ...[...names].flatMap((other) => groupsOf.get(other) ?? other)]);
  }
  return needs;
}

/**
 * One group at a time, in Supervisor's order: the removed, the changed and the added. But dependents stop before what
 * they need, and start only once that has been replaced.
 */
export function planUpdate(
  { removed, changed, added }: GroupDiff,
  inUse: readonly GroupSettings[],
  wanted: readonly GroupSettings[],
): UpdateStage[] {
  const order = [...removed, ...changed, ...added];
  const rank = new Map(order.map((name, index) => [name, index]));
  const needs = groupNeeds(order, [...inUse, ...wanted.filter(({ name }) => rank.has(name))]);
  const sets = mutualNeeds(needs);
  const stages = sets.map((members) => ({
    replaced: members.filter((name) => rank.has(name)).sort((a, b) => (rank.get(a) ?? 0) - (rank.get(b) ?? 0)),
    started: [] as string[],
  }));
  /** By group, the last stage that replaces it or anything that it needs. */
  const readyAfter = new Map<string, number>();
  for (const [index, members] of [...sets.entries()].reverse()) {
    const replaced = stages[index]?.replaced ?? [];
    const last = members
      .flatMap((name) => needs.get(name) ?? [])
      .reduce((latest, other) => Math.max(latest, readyAfter.get(other) ?? -1), replaced.length > 0 ? index : -1);
    for (const name of members) readyAfter.set(name, last);
    for (const name of replaced) stages[last]?.started.push(name);
  }
  return stages.filter(({ replaced }) => replaced.length > 0);
}
