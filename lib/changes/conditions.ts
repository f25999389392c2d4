// What a process's state means to those that depend on it, and to a change.
import type { ProcessSettings } from '../config/settings';
import type { ManagedProcess } from '../process/managed-process';
import { isExpected } from '../process/restart-policy';
import { EXITED_TOO_QUICKLY } from '../process/transition-steps';

/** Its last run ended by itself with one of `exitcodes`, even if within `startsecs`. */
export function hasFinished({ state, settings, record: { lastExit, spawnError } }: ManagedProcess): boolean {
  // After a start that failed in another way, `lastExit` is that of an earlier run.
  const wasTooQuick = (state === 'BACKOFF' || state === 'FATAL') && spawnError === EXITED_TOO_QUICKLY;
  return (state === 'EXITED' || wasTooQuick) && lastExit !== undefined && isExpected(settings, lastExit);
}

/** What depends on it may start. */
export function isMet(process: ManagedProcess): boolean {
  return process.state === 'RUNNING' ? !process.settings.oneshot : hasFinished(process);
}

/** A config for Supervisor marks a job with startsecs=0 or autorestart=false. Anything else is meant to stay up. */
export function isService({ oneshot, startsecs, autorestart }: ProcessSettings): boolean {
  return !oneshot && startsecs !== 0 && autorestart !== 'never';
}

export function isIdleScheduledJob({ settings, isStoppable }: ManagedProcess): boolean {
  return settings.cron !== undefined && !isStoppable;
}
