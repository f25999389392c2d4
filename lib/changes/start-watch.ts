import type { ProcessSettings } from '../config/settings';
import type { StateChange } from '../events/events';
import type { Cancel } from '../os/clock';
import { describeExit } from '../os/exit-status';
import type { ManagedProcess } from '../process/managed-process';
import type { ProcessRecord } from '../process/phases';
import { isExpected, wasStable } from '../process/restart-policy';
import { EXITED_TOO_QUICKLY } from '../process/transition-steps';
import type { Changes } from './changes';
import { hasFinished } from './conditions';
import { LastLines } from './last-lines';
import type { Problem } from './report';

export interface StartFailure {
  readonly name: string;
  /** Undefined if the failure was foreseen, and nothing was done. */
  readonly process?: ManagedProcess;
  readonly reason: string;
  readonly lines: readonly string[];
  readonly kind: Problem;
}

/** What a process has to do for its start to count. One that has only to `start` may also end with one of `exitcodes`. */
export type Goal = 'start' | 'stay up' | 'finish';

/** `predecessor` is the record of the process that it replaces, from before that was stopped. */
export function goalOf(settings: ProcessSettings, predecessor: ProcessRecord | undefined): Goal {
  if (settings.oneshot) return settings.cron === undefined ? 'finish' : 'start';
  if (predecessor?.phase.kind !== 'running') return 'start';
  const { pauses, lastExit } = predecessor;
  // Such as a worker that exits after each task, and is restarted.
  return pauses > 0 && lastExit && isExpected(settings, lastExit) ? 'start' : 'stay up';
}

function hasEndedWell(process: ManagedProcess, goal: Goal): boolean {
  const { state, settings, record } = process;
  if (!hasFinished(process)) return false;
  if (goal === 'stay up') return process.isStoppable && wasStable(settings, (record.exitedAt ?? 0) - record.spawnedAt);
  // A job in Supervisor's manner may be quicker than its startsecs.
  return state === 'EXITED' || settings.autorestart === 'never';
}

interface Callbacks {
  readonly onReady: (hasFinished: boolean) => void;
  /** Also if it fails after it was ready. */
  readonly onFailure: (failure: StartFailure) => void;
}

function reasonFor({ record: { spawnError, lastExit } }: ManagedProcess, to: StateChange['to']): string {
  const exit = lastExit ? describeExit(lastExit) : 'no exit status';
  if (to === 'EXITED') return `it exited (${exit})`;
  if (to !== 'BACKOFF') return 'it was stopped';
  return spawnError === EXITED_TOO_QUICKLY ? `it exited too quickly (${exit})` : spawnError;
}

/** Follows a process that a change is about to start, until its first failure or until it is cancelled. */
export function watchStart(
  process: ManagedProcess,
  changes: Changes,
  goal: Goal,
  { onReady, onFailure }: Callbacks,
): Cancel {
  const output = new LastLines(process);
  const unmark = changes.marks.add('watched', [process]);
  let isReady = false;
  const ready = (isFinished: boolean) => {
    if (!isReady) onReady(isFinished);
    isReady = true;
  };
  const unwatch = process.watch(({ to }) => {
    if (to === 'STARTING') return;
    if (to === 'RUNNING') return goal === 'finish' ? undefined : ready(false);
    if (hasEndedWell(process, goal)) return ready(true);
    unwatch();
    const kind = to === 'BACKOFF' ? 'SPAWN_ERROR' : 'ABNORMAL_TERMINATION';
    onFailure({
      name: process.fullName,
      process,
      kind,
      reason: changes.restartCause ?? reasonFor(process, to),
      lines: output.lines,
    });
  });
  return () => {
    unwatch();
    unmark();
    output.close();
  };
}
