// The state machine: a record and an event give the next record and a list of effects. No I/O, no clock.
import { STATE_OF_PHASE, type Phase, type PhaseOf, type ProcessRecord } from './phases';
import type { EventOf, ProcessEvent } from './process-event';
import { wasStable } from './restart-policy';
import * as steps from './transition-steps';
import type { Effect, Step, TransitionContext } from './transition-steps';

type Handler<P, E> = (step: Step, phase: P, event: E) => void;

type Row<P extends Phase> = { readonly [Type in ProcessEvent['type']]: Handler<P, EventOf<Type>> };

/** The events have to be named, so that a new one does not compile until every phase has decided on it. */
function ignoring<Type extends ProcessEvent['type']>(...types: Type[]): Record<Type, () => void> {
  return Object.fromEntries(types.map((type) => [type, () => undefined])) as Record<Type, () => void>;
}

/** A restart is a stop, if there is anything to stop. `transition` adds the start once the stop has finished. */
function restartAfter<P>(stop?: (step: Step, phase: P) => void): (step: Step, phase: P) => void {
  return (step, phase) => {
    step.record.restartDue = true;
    stop?.(step, phase);
  };
}

const DOWN: Row<PhaseOf<'stopped' | 'exited' | 'fatal'>> = {
  startRequested: steps.startByRequest,
  restartRequested: restartAfter(),
  ...ignoring('stopRequested', 'deadlineReached', 'waitEnded', 'spawned', 'startFailed', 'signalFailed', 'exited'),
};

const TRANSITIONS: { readonly [Kind in Phase['kind']]: Row<PhaseOf<Kind>> } = {
  stopped: DOWN,
  exited: DOWN,
  fatal: DOWN,
  preparing: {
    stopRequested: steps.cancelStart,
    restartRequested: restartAfter(steps.cancelStart),
    spawned: steps.onSpawned,
    startFailed: steps.onSpawnFailed,
    ...ignoring('startRequested', 'deadlineReached', 'waitEnded', 'signalFailed', 'exited'),
  },
  probing: {
    stopRequested: steps.beginStop,
    restartRequested: restartAfter(steps.beginStop),
    waitEnded: steps.awaitStartsecs,
    startFailed: steps.abandonStart,
    exited: steps.onExitWhileStarting,
    ...ignoring('startRequested', 'deadlineReached', 'spawned', 'signalFailed'),
  },
  abandoning: {
    stopRequested: steps.continueAsStop,
    restartRequested: restartAfter(steps.continueAsStop),
    deadlineReached: steps.killAndWait,
    signalFailed: steps.enterUnknown,
    exited: steps.onAbandonedExit,
    ...ignoring('startRequested', 'waitEnded', 'spawned', 'startFailed'),
  },
  starting: {
    stopRequested: steps.beginStop,
    restartRequested: restartAfter(steps.beginStop),
    deadlineReached: steps.enterRunning,
    exited: steps.onExitWhileStarting,
    ...ignoring('startRequested', 'waitEnded', 'spawned', 'startFailed', 'signalFailed'),
  },
  running: {
    stopRequested: steps.beginStop,
    restartRequested: restartAfter(steps.beginStop),
    exited: steps.onExit,
    ...ignoring('startRequested', 'deadlineReached', 'waitEnded', 'spawned', 'startFailed', 'signalFailed'),
  },
  backoff: {
    stopRequested: steps.cancelDelayedStart,
    restartRequested: restartAfter(steps.cancelDelayedStart),
    deadlineReached: steps.startAfterDelay,
    ...ignoring('startRequested', 'waitEnded', 'spawned', 'startFailed', 'signalFailed', 'exited'),
  },
  pausing: {
    startRequested: steps.startByRequest,
    stopRequested: steps.cancelDelayedStart,
    restartRequested: restartAfter(steps.cancelDelayedStart),
    deadlineReached: steps.startAfterDelay,
    ...ignoring('waitEnded', 'spawned', 'startFailed', 'signalFailed', 'exited'),
  },
  draining: {
    stopRequested: steps.cancelRestart,
    restartRequested: restartAfter(),
    waitEnded: steps.sendStopSignal,
    exited: steps.onExitWhileStopping,
    ...ignoring('startRequested', 'deadlineReached', 'spawned', 'startFailed', 'signalFailed'),
  },
  stopping: {
    stopRequested: steps.cancelRestart,
    restartRequested: restartAfter(),
    deadlineReached: steps.killAndWait,
    signalFailed: steps.enterUnknown,
    exited: steps.onExitWhileStopping,
    ...ignoring('startRequested', 'waitEnded', 'spawned', 'startFailed'),
  },
  lingering: {
    stopRequested: steps.cancelRestart,
    restartRequested: restartAfter(),
    deadlineReached: steps.killRestOfGroup,
    waitEnded: steps.onGroupEnded,
    ...ignoring('startRequested', 'spawned', 'startFailed', 'signalFailed', 'exited'),
  },
  unknown: {
    exited: steps.onExitWhileUnknown,
    ...ignoring('startRequested', 'stopRequested', 'restartRequested', 'deadlineReached', 'waitEnded'),
    ...ignoring('spawned', 'startFailed', 'signalFailed'),
  },
};

export function transition(
  before: Readonly<ProcessRecord>,
  event: ProcessEvent,
  { settings, now, wallTime, shuttingDown }: TransitionContext,
): { record: ProcessRecord; effects: Effect[] } {
  const step: Step = { settings, now, wallTime, shuttingDown, record: { ...before }, effects: [] };
  const { record } = step;
  if (event.type === 'exited') {
    record.stopTime = wallTime;
    record.lastExit = event.status;
    if (wasStable(settings, now - before.spawnedAt)) record.pauses = 0;
  }
  // The compiler cannot see that the two keys select the handler for exactly these two values.
  const handle = TRANSITIONS[before.phase.kind][event.type] as Handler<Phase, ProcessEvent>;
  handle(step, before.phase, event);
  // Only now, since the handler measures the time since the exit before this one.
  if (event.type === 'exited') record.exitedAt = now;
  if (record.restartDue && STATE_OF_PHASE[record.phase.kind] !== 'STOPPING') steps.finishRestart(step);
  return step;
}
