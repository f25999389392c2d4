// The handlers that the table in transition.ts names. Each edits a copy of the record, and lists effects.
import type { LogLevel } from '../config/settings';
import type { StateChange } from '../events/events';
import { describeExit, exitCode, type ExitStatus } from '../os/exit-status';
import { SIGKILL, signalName } from '../os/signals';
import { STATE_OF_PHASE, type Phase, type PhaseOf, type ProcessRecord } from './phases';
import type { EventOf } from './process-event';
import {
  backoffDelay,
  isExpected,
  restartDelay,
  restartsAfter,
  retriesAfter,
  type PolicySettings,
} from './restart-policy';

export type Effect =
  | ({ readonly type: 'announce' } & StateChange)
  | { readonly type: 'log'; readonly level: LogLevel; readonly message: string }
  /** A negative pid is a process group. */
  | { readonly type: 'signal'; readonly pid: number; readonly signal: number };

export interface TransitionContext {
  readonly settings: PolicySettings;
  readonly now: number;
  readonly wallTime: number;
  /** Nothing starts once the daemon is on its way down. */
  readonly shuttingDown: boolean;
}

/** One transition, while it is being worked out. */
export interface Step extends TransitionContext {
  readonly record: ProcessRecord;
  readonly effects: Effect[];
}

type WithChild = Extract<Phase, { pid: number }>;
type Exit = EventOf<'exited'>;

function enter({ record, effects }: Step, phase: Phase, pid = 'pid' in phase ? phase.pid : 0, expected = true): void {
  const [from, to] = [STATE_OF_PHASE[record.phase.kind], STATE_OF_PHASE[phase.kind]];
  record.phase = phase;
  if (from !== to) effects.push({ type: 'announce', from, to, pid, tries: record.tries, expected });
}

function log(step: Step, level: LogLevel, message: string): void {
  step.effects.push({ type: 'log', level, message });
}

function prepare(step: Step, phase: Phase = { kind: 'preparing', automatic: true }): void {
  Object.assign(step.record, { startTime: step.wallTime, exitCode: 0, spawnError: '' });
  enter(step, phase);
}

export function startByRequest(step: Step): void {
  if (step.shuttingDown) return;
  step.record.pauses = 0;
  prepare(step, { kind: 'preparing' });
}

export function startAfterDelay(step: Step, phase: PhaseOf<'backoff' | 'pausing'>): void {
  if (step.shuttingDown) cancelDelayedStart(step, phase);
  else prepare(step);
}

/** In a shutdown Supervisor gives up on a process in BACKOFF, and leaves one that has exited as it is. */
export function cancelDelayedStart(step: Step, phase: PhaseOf<'backoff' | 'pausing'>): void {
  if (!step.shuttingDown) enter(step, { kind: 'stopped' });
  else enter(step, { kind: phase.kind === 'backoff' ? 'fatal' : 'exited' });
}

export function cancelRestart(step: Step): void {
  step.record.restartDue = false;
}

export function finishRestart(step: Step): void {
  step.record.restartDue = false;
  if (!step.shuttingDown && step.record.phase.kind !== 'unknown') prepare(step);
}

/** Goes through STOPPING, since listeners never see a change from STARTING to STOPPED under Supervisor. */
export function cancelStart(step: Step): void {
  step.record.stopTime = step.wallTime;
  enter(step, { kind: 'draining', pid: 0 });
  enter(step, { kind: 'stopped' });
}

export function onSpawned(step: Step, _: Phase, { pid }: EventOf<'spawned'>): void {
  Object.assign(step.record, { startTime: step.wallTime, spawnedAt: step.now, spawns: step.record.spawns + 1 });
  log(step, 'info', `spawned: '${step.settings.name}' with pid ${pid}`);
  enter(step, { kind: 'probing', pid });
}

export function onSpawnFailed(step: Step, _: Phase, { reason, final = false }: EventOf<'startFailed'>): void {
  log(step, 'info', `spawnerr: ${reason}`);
  backOff(step, reason, final);
}

export function awaitStartsecs(step: Step, phase: WithChild): void {
  const deadline = step.record.spawnedAt + step.settings.startsecs * 1000;
  if (step.now >= deadline) enterRunning(step, phase);
  else enter(step, { kind: 'starting', pid: phase.pid, deadline });
}

export function enterRunning(step: Step, { pid }: WithChild): void {
  const { name, startsecs } = step.settings;
  step.record.tries = 0;
  enter(step, { kind: 'running', pid });
  const lasted = `process has stayed up for > than ${startsecs} seconds (startsecs)`;
  log(step, 'info', `success: ${name} entered RUNNING state, ${lasted}`);
}

export function abandonStart(step: Step, { pid }: WithChild, { reason }: EventOf<'startFailed'>): void {
  log(step, 'warn', `giving up on this start of ${step.settings.name}: ${reason}`);
  enter(step, { kind: 'abandoning', pid, reason, deadline: askToStop(step, pid) });
}

/** It has had its stop signal already, so only the outcome changes: STOPPED, in place of a failed start. */
export function continueAsStop(step: Step, { pid, deadline }: PhaseOf<'abandoning'>): void {
  enter(step, { kind: 'stopping', pid, deadline });
}

export function onAbandonedExit(step: Step, { pid, reason }: { pid: number; reason: string }, exit: Exit): void {
  if (exit.groupRemains) signal(step, pid, SIGKILL, true);
  failStart(step, exit.status, reason);
}

export const EXITED_TOO_QUICKLY = 'Exited too quickly (process log may have details)';

export function onExitWhileStarting(step: Step, phase: WithChild, exit: Exit): void {
  if (exit.abandonReason !== undefined)
    return onAbandonedExit(step, { pid: phase.pid, reason: exit.abandonReason }, exit);
  // The exit can be noticed before a timer that was already due.
  const lasted = phase.kind === 'starting' && step.now >= phase.deadline;
  if (lasted || (step.settings.oneshot && isExpected(step.settings, exit.status))) {
    step.record.tries = 0;
    enter(step, { kind: 'running', pid: phase.pid });
    onExit(step, phase, exit);
  } else {
    failStart(step, exit.status, EXITED_TOO_QUICKLY);
  }
}

function failStart(step: Step, status: ExitStatus, reason: string): void {
  log(step, 'warn', `exited: ${step.settings.name} (${describeExit(status)}; not expected)`);
  backOff(step, reason, false);
}

function backOff(step: Step, reason: string, final: boolean): void {
  const { record, settings } = step;
  record.spawnError = reason;
  record.tries++;
  enter(step, { kind: 'backoff', deadline: step.now + backoffDelay(settings, record.pauses++, record.tries) });
  if (!final && retriesAfter(settings, record.tries)) return;
  record.tries = 0;
  enter(step, { kind: 'fatal' });
  const why = final ? reason : 'too many start retries too quickly';
  log(step, 'info', `gave up: ${settings.name} entered FATAL state, ${why}`);
}

export function onExit(step: Step, { pid }: WithChild, { status }: Exit): void {
  const { record, settings } = step;
  const expected = isExpected(settings, status);
  const restarts = restartsAfter(settings, expected) && !step.shuttingDown;
  const sinceLastExit = step.now - (record.exitedAt ?? -Infinity);
  const delay = restarts ? restartDelay(settings, record.pauses++, step.now - record.spawnedAt, sinceLastExit) : 0;
  record.exitCode = exitCode(status);
  if (!expected) record.spawnError = `Bad exit code ${record.exitCode}`;
  const verdict = expected ? 'expected' : 'not expected';
  log(step, expected ? 'info' : 'warn', `exited: ${settings.name} (${describeExit(status)}; ${verdict})`);
  enter(step, restarts ? { kind: 'pausing', deadline: step.now + delay } : { kind: 'exited' }, pid, expected);
}

function signal(step: Step, pid: number, number: number, asGroup: boolean): void {
  const whom = `${step.settings.name} (pid ${pid}) ${asGroup ? 'process group ' : ''}`;
  log(step, 'debug', `killing ${whom}with signal ${signalName(number)}`);
  step.effects.push({ type: 'signal', pid: asGroup ? -pid : pid, signal: number });
}

/** Returns the deadline for the kill. */
function askToStop(step: Step, pid: number, asGroup = step.settings.stopasgroup): number {
  signal(step, pid, step.settings.stopsignal, asGroup);
  return step.now + step.settings.stopwaitsecs * 1000;
}

function kill(step: Step, pid: number): void {
  log(step, 'warn', `killing '${step.settings.name}' (${pid}) with SIGKILL`);
  signal(step, pid, SIGKILL, step.settings.killasgroup);
}

export function beginStop(step: Step, { pid }: WithChild): void {
  enter(step, { kind: 'draining', pid });
}

export function sendStopSignal(step: Step, { pid }: WithChild): void {
  enter(step, { kind: 'stopping', pid, deadline: askToStop(step, pid) });
}

/** Sets a new deadline for another try, since a process that is stuck in the kernel survives SIGKILL. */
export function killAndWait(step: Step, phase: PhaseOf<'abandoning' | 'stopping'>): void {
  kill(step, phase.pid);
  enter(step, { ...phase, deadline: step.now + Math.max(step.settings.stopwaitsecs, 1) * 1000 });
}

export function enterUnknown(step: Step, { pid }: WithChild, { reason }: EventOf<'signalFailed'>): void {
  log(step, 'critical', `unknown problem killing ${step.settings.name} (${pid}):${reason}`);
  enter(step, { kind: 'unknown', pid });
}

/** With `killasgroup`, the rest of the group gets the stop signal and the time that was left, then SIGKILL. */
export function onExitWhileStopping(step: Step, phase: { pid: number; deadline?: number }, exit: Exit): void {
  if (!exit.groupRemains) return finishStop(step, phase.pid, exit.status);
  const alreadyAsked = step.settings.stopasgroup ? phase.deadline : undefined;
  const deadline = Math.min(alreadyAsked ?? askToStop(step, phase.pid, true), phase.deadline ?? Infinity);
  enter(step, { kind: 'lingering', group: phase.pid, status: exit.status, deadline });
}

export function onExitWhileUnknown(step: Step, { pid }: WithChild, { status }: Exit): void {
  finishStop(step, pid, status);
}

export function killRestOfGroup(step: Step, phase: PhaseOf<'lingering'>): void {
  kill(step, phase.group);
  onGroupEnded(step, phase);
}

export function onGroupEnded(step: Step, { group, status }: PhaseOf<'lingering'>): void {
  finishStop(step, group, status);
}

function finishStop(step: Step, pid: number, status: ExitStatus): void {
  step.record.exitCode = exitCode(status);
  const level = isExpected(step.settings, status) ? 'info' : 'warn';
  log(step, level, `stopped: ${step.settings.name} (${describeExit(status)})`);
  enter(step, { kind: 'stopped' }, pid);
}
