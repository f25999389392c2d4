// depends_on. lib/changes decides what to start; this holds each start and stop back until it is that process's turn.
import { changesOf } from '../../changes/changes';
import { DependencyGraph } from '../../changes/graph';
import type { ManagedProcess } from '../../process/managed-process';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { StartOrder } from './start-order';
import { StopOrder } from './stop-order';

export function attach(supervisor: Supervisor): Feature {
  const changes = changesOf(supervisor);
  const graph = (changes.graph = new DependencyGraph());
  const starts = new StartOrder(graph, changes.marks);
  const stops = new StopOrder(graph);
  const review = (process: ManagedProcess) => starts.review(process);

  /** Its names may have come into use, or gone out of it. */
  function reviewMembership(process: ManagedProcess): void {
    review(process);
    for (const name of graph.namesOf(process)) starts.reviewName(name);
    stops.review(process);
  }

  function added(process: ManagedProcess): void {
    graph.add(process);
    reviewMembership(process);
  }

  function groupChanged(name: string): void {
    for (const changed of graph.setGroup(name, supervisor.group(name)?.settings)) starts.reviewName(changed);
  }

  changes.marks.onChanged = review;
  supervisor.addHooks(
    {
      added,
      groupChanged,
      removed(process) {
        graph.remove(process);
        reviewMembership(process);
      },
      reconfigured(process) {
        graph.remove(process);
        added(process);
        starts.reviewWait(process);
      },
      recorded(process) {
        review(process);
        stops.review(process);
      },
      forbiddenChanged: review,
      beforeSpawn: (process, cancelled) => starts.awaitDependencies(process, cancelled),
      beforeStop: (process) => stops.awaitDependents(process),
    },
    'dependencies',
  );
  // A reread can attach it to groups that are running.
  for (const { settings, processes } of supervisor.groups) {
    processes.forEach(added);
    groupChanged(settings.name);
  }
  return {};
}
