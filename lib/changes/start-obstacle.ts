// Why a start is bound to fail, as far as that can be known before anything is stopped for it.
import type { ProcessSettings } from '../config/settings';
import { BadCommand, defaultLaunch, findExecutable } from '../process/launch';
import type { Supervisor } from '../supervisor/supervisor';
import { changesOf } from './changes';
import { isMet } from './conditions';
import type { Problem } from './report';

export interface Obstacle {
  readonly kind: Problem;
  readonly reason: string;
}

export function commandObstacle(supervisor: Supervisor, settings: ProcessSettings): Obstacle | undefined {
  // It may create the command.
  if (settings.preStartHook) return undefined;
  try {
    const launch = defaultLaunch(settings, supervisor);
    const mayHaveOtherPath = settings.envFiles.length > 0 && !launch.argv[0]?.includes('/');
    if (!mayHaveOtherPath) findExecutable(launch);
    return undefined;
  } catch (error) {
    if (!(error instanceof BadCommand)) return undefined;
    return { kind: error.problem === 'missing' ? 'NO_FILE' : 'NOT_EXECUTABLE', reason: error.message };
  }
}

export function dependencyObstacle(supervisor: Supervisor, { dependsOn }: ProcessSettings): Obstacle | undefined {
  const { graph, marks } = changesOf(supervisor);
  for (const name of dependsOn) {
    const members = graph?.named(name);
    if (!members) return { kind: 'SPAWN_ERROR', reason: `dependency ${name} is not in use` };
    for (const needed of members) {
      const forbidden = isMet(needed) || marks.has('surplus', needed) ? undefined : needed.forbidden;
      if (forbidden) return { kind: 'SPAWN_ERROR', reason: `dependency ${needed.fullName} is ${forbidden}` };
    }
  }
  return undefined;
}
