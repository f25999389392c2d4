// Which further processes a start needs.
import type { ManagedProcess } from '../process/managed-process';
import { isMet, isService } from './conditions';
import type { DependencyGraph, GraphNode } from './graph';

/** A crash is no reason to start what someone has stopped, so a restart that nobody asked for does not count. */
const isWaitingByRequest = ({ record: { phase } }: ManagedProcess) => phase.kind === 'preparing' && !phase.automatic;

export function needsStart(process: ManagedProcess): boolean {
  return !process.isStoppable && !isMet(process) && !process.forbidden;
}

/** A start by hand also tries a service again that has exited with one of `exitcodes`. */
export function needsStartByHand(process: ManagedProcess): boolean {
  const isExitedService = process.record.phase.kind === 'exited' && isService(process.settings);
  return needsStart(process) || (isExitedService && !process.forbidden);
}

/** The dependencies to start along with these, nearest first. */
export function planStart(
  graph: DependencyGraph,
  requested: readonly ManagedProcess[],
  isDue: typeof needsStart,
): ManagedProcess[] {
  // One that is waiting already may be waiting for something that has been stopped.
  const isInTheWay = (process: ManagedProcess) => isDue(process) || process.record.phase.kind === 'preparing';
  return graph.neededBy(requested, isInTheWay, new Set<GraphNode>(requested)).filter(isDue);
}

/** A test of whether a start is waiting for a process. It remembers its answers, so use it within one turn. */
export function awaitedIn(graph: DependencyGraph | undefined): (process: ManagedProcess) => boolean {
  const answers = new Map<string, boolean>();
  const isAwaited = (name: string) => {
    if (!answers.has(name)) answers.set(name, [...(graph?.needing(name) ?? [])].some(isWaitingByRequest));
    return answers.get(name);
  };
  return (process) => graph?.namesOf(process).some(isAwaited) === true;
}
