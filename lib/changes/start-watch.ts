import type { StateChange } from '../events/events';
import type { Cancel } from '../os/clock';
import { describeExit } from '../os/exit-status';
import type { ManagedProcess } from '../process/managed-process';
import { EXITED_TOO_QUICKLY } from '../process/transition-steps';
import { hasFinished } from './conditions';
import { LastLines } from './last-lines';
import type { Marks } from './marks';
import type { Problem } from './report';

export interface StartFailure {
  readonly process: ManagedProcess;
  readonly reason: string;
  readonly lines: readonly string[];
  readonly kind: Problem;
}

interface Callbacks {
  readonly onReady: (hasFinished: boolean) => void;
  /** Also if it fails after it was ready. */
  readonly onFailure: (failure: StartFailure) => void;
}

function reasonFor({ record: { spawnError, lastExit } }: ManagedProcess, to: StateChange['to']): string {
  const exit = lastExit ? describeExit(lastExit) : 'no exit status';
  if (to === 'EXITED') return `it exited (${exit})`;
  if (to !== 'BACKOFF') return 'it was stopped or restarted';
  return spawnError === EXITED_TOO_QUICKLY ? `it exited too quickly (${exit})` : spawnError;
}

/** Follows a process that a change is about to start, until its first failure or until it is cancelled. */
export function watchStart(
  process: ManagedProcess,
  marks: Marks,
  untilFinished: boolean,
  { onReady, onFailure }: Callbacks,
): Cancel {
  const output = new LastLines(process.child);
  const unmark = marks.add('watched', [process]);
  let isReady = false;
  const ready = (isFinished: boolean) => {
    if (!isReady) onReady(isFinished);
    isReady = true;
  };
  const unwatch = process.watch(({ to, expected }) => {
    if (to === 'STARTING') return;
    if (to === 'RUNNING') return untilFinished ? undefined : ready(false);
    if (to === 'EXITED' && expected) return ready(true);
    // A job in Supervisor's manner, which was quicker than its startsecs.
    if (process.settings.autorestart === 'never' && hasFinished(process)) return ready(true);
    unwatch();
    const kind = to === 'BACKOFF' ? 'SPAWN_ERROR' : 'ABNORMAL_TERMINATION';
    onFailure({ process, kind, reason: reasonFor(process, to), lines: output.lines });
  });
  return () => {
    unwatch();
    unmark();
    output.close();
  };
}
