import type { ProcessSettings } from '../config/settings';
import { fullNameOf, type ManagedProcess } from '../process/managed-process';
import { changesOf } from './changes';
import { isMet } from './conditions';
import { needsStart } from './plan-start';
import type { Rollout } from './rollout';
import { commandObstacle, startObstacle } from './start-obstacle';

/** For a dependency that is on its way up by itself, or in the hands of another change. */
const POLL_MILLISECONDS = 50;

export interface PlannedStart {
  readonly settings: ProcessSettings;
  /** The process that will be stopped for it, if there is one. */
  readonly process: ManagedProcess | undefined;
}

/** Starts the dependencies that are down, once each, and waits until all are met or the rollout is over. */
async function meetDependencies(rollout: Rollout, starts: readonly PlannedStart[]): Promise<void> {
  const { graph, marks } = changesOf(rollout.supervisor);
  const own = new Set(starts.map(({ process }) => process));
  const started = new Set<ManagedProcess>();
  const isDue = (process: ManagedProcess) =>
    process.isDown && needsStart(process) && !started.has(process) && !marks.has('restarting', process);
  const isUnmet = (process: ManagedProcess) =>
    !own.has(process) &&
    !marks.has('surplus', process) &&
    (!isMet(process) || isDue(process) || marks.has('restarting', process));

  while (graph && !rollout.isOver) {
    const unmet = graph.neededBy(starts, isUnmet);
    if (unmet.length === 0) return;
    const stopped = unmet.find((process) => rollout.change.wasStopped(process) && process.isDown);
    if (stopped) return rollout.cancel(`${stopped.fullName} was stopped`);
    const due = unmet.filter(isDue);
    const isHopeless = (process: ManagedProcess) =>
      !marks.has('restarting', process) &&
      (process.state === 'BACKOFF' || (!process.isStoppable && process.isDown && !isDue(process)));
    const failed = unmet.find(isHopeless);
    if (failed) {
      const reason = `it is needed, and is ${failed.forbidden ?? failed.state}`;
      return rollout.fail({ name: failed.fullName, kind: 'SPAWN_ERROR', reason, lines: [] });
    }
    if (due.length === 0) await rollout.waitUntil(rollout.supervisor.clock.now() + POLL_MILLISECONDS);
    for (const process of due) started.add(process);
    await rollout.start(new Map(due.map((process) => [process, process.settings.oneshot ? 'finish' : 'start'])));
    for (const process of due) rollout.release(process);
  }
}

function failOn(obstacleTo: typeof startObstacle, rollout: Rollout, starts: readonly PlannedStart[]): void {
  for (const { settings } of starts) {
    const obstacle = rollout.isOver ? undefined : obstacleTo(rollout.supervisor, settings);
    if (obstacle) rollout.fail({ ...obstacle, name: fullNameOf(settings), lines: [] });
  }
}

/** For starts that are still some stages away. */
export function checkCommands(rollout: Rollout, starts: readonly PlannedStart[]): void {
  failOn(commandObstacle, rollout, starts);
}

/** Does all that can go wrong before anything is stopped for these starts. If it does, the rollout is over. */
export async function prepareStarts(rollout: Rollout, starts: readonly PlannedStart[]): Promise<void> {
  failOn(startObstacle, rollout, starts);
  await meetDependencies(rollout, starts);
}
