import type { ProcessGroup } from '../process/group';
import type { ManagedProcess } from '../process/managed-process';
import type { DependencyGraph, GraphNode } from './graph';

/** Its processes are told to stop at once. The dependencies among them decide when each gets its signal. */
export interface ShutdownStage {
  /** Those whose turn it is. */
  readonly groups: readonly ProcessGroup[];
  readonly processes: readonly ManagedProcess[];
}

function inTurns(groups: readonly ProcessGroup[], parallel: boolean): ProcessGroup[][] {
  const turns: ProcessGroup[][] = [];
  for (const group of groups.toReversed()) {
    const last = turns.at(-1);
    if (parallel && last?.[0]?.settings.priority === group.settings.priority) last.push(group);
    else turns.push([group]);
  }
  return turns;
}

/** From the highest priority number down, but what needs a group stops before it. `groups` are in starting order. */
export function planShutdown(
  groups: readonly ProcessGroup[],
  graph: DependencyGraph | undefined,
  parallel: boolean,
): ShutdownStage[] {
  const seen = new Set<GraphNode>();
  return inTurns(groups, parallel).flatMap((turn) => {
    const members = turn.flatMap((group) => group.byPriority.reverse());
    const dependents = graph?.dependentsOf(members, seen) ?? [];
    if (parallel || dependents.length === 0) return { groups: turn, processes: [...dependents, ...members] };
    return [
      { groups: [], processes: dependents },
      { groups: turn, processes: members },
    ];
  });
}
