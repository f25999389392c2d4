import { reachedFrom } from '../config/graph-walks';
import type { ManagedProcess } from '../process/managed-process';
import type { DependencyGraph, GraphNode } from './graph';

/** The order in which to start or stop several targets: as given, except where one has to come before another. */
export function planTargets<Target>(
  graph: DependencyGraph | undefined,
  action: 'start' | 'stop',
  targets: readonly Target[],
  processesOf: (target: Target) => readonly ManagedProcess[],
): readonly Target[] {
  if (!graph || targets.length < 2) return targets;
  const linksOf = action === 'stop' ? graph.towardsDependents : graph.towardsDependencies;
  const seen = new Set<GraphNode>();
  const positions = new Map<GraphNode, number>();
  const ranked = targets.map((target) => {
    const processes = processesOf(target);
    for (const node of reachedFrom<GraphNode>(processes, linksOf, seen)) positions.set(node, positions.size);
    const last = processes.reduce((latest, process) => Math.max(latest, positions.get(process) ?? 0), -1);
    return { target, rank: last < 0 ? positions.size - 1 : last };
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ target }) => target);
}
