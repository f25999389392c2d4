import type { ProcessSettings } from '../config/settings';
import { fullNameOf, type ManagedProcess } from '../process/managed-process';
import { changesOf } from './changes';
import { isMet } from './conditions';
import type { DependencyGraph } from './graph';
import { needsStart } from './plan-start';
import type { Rollout } from './rollout';
import { commandObstacle, dependencyObstacle } from './start-obstacle';

/** For a dependency that is on its way up by itself, or in the hands of another change. */
const POLL_MILLISECONDS = 50;
/** Of a dependency that would go on retrying for ever. */
const MOST_TRIES = 3;

export interface PlannedStart {
  readonly settings: ProcessSettings;
  /** The process that will be stopped for it, if there is one. */
  readonly process: ManagedProcess | undefined;
}

/** For one that is not met, and is not about to be started: why waiting for it is pointless. */
function reasonToGiveUp(process: ManagedProcess, graph: DependencyGraph): string | undefined {
  const { state, settings, record, forbidden, isDown, isStoppable } = process;
  const neverGivesUp = state === 'BACKOFF' && settings.startretries === -1 && record.tries >= MOST_TRIES;
  if (neverGivesUp || (isDown && !isStoppable)) return `is ${forbidden ?? state}`;
  const missing = record.phase.kind === 'preparing' ? settings.dependsOn.find((name) => !graph.named(name)) : undefined;
  return missing && `waits for ${missing}, which is not in use`;
}

/** Starts the dependencies that are down, once each, and waits until all are met or one has failed. */
async function meetDependencies(rollout: Rollout, starts: readonly PlannedStart[]): Promise<void> {
  const { graph, marks } = changesOf(rollout.supervisor);
  const { failures } = rollout;
  const own = new Set(starts.map(({ process }) => process));
  const started = new Set<ManagedProcess>();
  const isDue = (process: ManagedProcess) => process.isDown && needsStart(process) && !started.has(process);
  const isUnmet = (process: ManagedProcess) =>
    !own.has(process) && !marks.has('surplus', process) && (!isMet(process) || marks.has('restarting', process));

  while (graph && !rollout.isOver && rollout.failures === failures) {
    const unmet = graph.neededBy(starts, isUnmet);
    if (unmet.length === 0) return;
    const stopped = unmet.find((process) => rollout.change.wasStopped(process) && process.isDown);
    if (stopped) return rollout.cancel(`${stopped.fullName} was stopped`);
    const unattended = unmet.filter((process) => !marks.has('restarting', process));
    for (const process of unattended.filter((each) => !isDue(each))) {
      const reason = reasonToGiveUp(process, graph);
      if (reason === undefined) continue;
      return rollout.fail({
        name: process.fullName,
        kind: 'SPAWN_ERROR',
        reason: `it is needed, and ${reason}`,
        lines: [],
      });
    }
    const due = unattended.filter(isDue);
    if (due.length === 0) await rollout.waitUntil(rollout.supervisor.clock.now() + POLL_MILLISECONDS);
    for (const process of due) started.add(process);
    await rollout.start(new Map(due.map((process) => [process, process.settings.oneshot ? 'finish' : 'start'])));
    for (const process of due) rollout.release(process);
  }
}

/** Returns whether there was none. */
function failOnObstacle(
  obstacleTo: typeof commandObstacle,
  rollout: Rollout,
  starts: readonly PlannedStart[],
): boolean {
  for (const { settings } of rollout.isOver ? [] : starts) {
    const obstacle = obstacleTo(rollout.supervisor, settings);
    if (!obstacle) continue;
    rollout.fail({ ...obstacle, name: fullNameOf(settings), lines: [] });
    return false;
  }
  return true;
}

/** For starts that are still some stages away. What one depends on may yet create its command. */
export function checkCommands(rollout: Rollout, starts: readonly PlannedStart[]): void {
  const independent = starts.filter(({ settings }) => settings.dependsOn.length === 0);
  failOnObstacle(commandObstacle, rollout, independent);
}

/** Does all that can go wrong before anything is stopped for these starts. Returns false if something did. */
export async function prepareStarts(rollout: Rollout, starts: readonly PlannedStart[]): Promise<boolean> {
  const { failures } = rollout;
  if (failOnObstacle(dependencyObstacle, rollout, starts)) await meetDependencies(rollout, starts);
  return rollout.failures === failures && failOnObstacle(commandObstacle, rollout, starts) && !rollout.isOver;
}
