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
  const { preStartHook, dependsOn, envFiles, loginEnv } = settings;
  // These may create the command, or change PATH.
  if (preStartHook || dependsOn.length > 0 || envFiles.length > 0 || loginEnv) return undefined;
  try {
    findExecutable(defaultLaunch(settings, supervisor));
    return undefined;
  } catch (error) {
    if (!(error instanceof BadCommand)) return undefined;
    return { kind: error.problem === 'missing' ? 'NO_FILE' : 'NOT_EXECUTABLE', reason: error.message };
  }
}

function dependencyObstacle(supervisor: Supervisor, { dependsOn }: ProcessSettings): Obstacle | undefined {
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

/** Why a start with these settings is bound to fail, if that can be known before anything is stopped for it. */
export function startObstacle(supervisor: Supervisor, settings: ProcessSettings): Obstacle | undefined {
  return commandObstacle(supervisor, settings) ?? dependencyObstacle(supervisor, settings);
}
