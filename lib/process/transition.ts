// The state machine: a record and what happened give the next record and what to do about it. No I/O, no clock.
import type { LogLevel, ProcessSettings } from '../config/settings';
import type { StateChange } from '../events/events';
import { describeExit, exitCode, type ExitStatus } from '../os/exit-status';
import { SIGKILL, signalName } from '../os/signals';
import { STATE_OF_PHASE, type Phase, type ProcessRecord } from './phases';
import { backoffDelay, isExpected, restartDelay, restartsAfter, retriesAfter, wasStable } from './restart-policy';

export type ProcessEvent =
  | { readonly type: 'startRequested' | 'stopRequested' | 'restartRequested' | 'deadlineReached' }
  /** What the phase was waiting for, be it hooks or the rest of a process group, is over. */
  | { readonly type: 'waitEnded' }
  | { readonly type: 'spawned'; readonly pid: number }
  /** `final` skips the retries. */
  | { readonly type: 'startFailed'; readonly reason: string; readonly final?: boolean }
  | { readonly type: 'signalFailed'; readonly reason: string }
  | { readonly type: 'exited'; readonly status: ExitStatus; readonly groupRemains: boolean };

export type Effect =
  | ({ readonly type: 'announce' } & StateChange)
  | { readonly type: 'log'; readonly level: LogLevel; readonly message: string }
  /** A negative pid is a process group. */
  | { readonly type: 'signal'; readonly pid: number; readonly signal: number };

export interface TransitionContext {
  readonly settings: ProcessSettings;
  readonly now: number;
  readonly wallTime: number;
  /** Nothing starts once the daemon is on its way down. */
  readonly shuttingDown: boolean;
}

interface Step extends TransitionContext {
  readonly record: ProcessRecord;
  readonly effects: Effect[];
}

export function transition(
  before: Readonly<ProcessRecord>,
  event: ProcessEvent,
  { settings, now, wallTime, shuttingDown }: TransitionContext,
): { record: ProcessRecord; effects: Effect[] } {
  const step: Step = { settings, now, wallTime, shuttingDown, record: { ...before }, effects: [] };
  if (event.type === 'exited') {
    step.record.stopTime = wallTime;
    step.record.lastExit = event.status;
    if (wasStable(settings, now - before.spawnedAt)) step.record.pauses = 0;
  }
  if (event.type === 'stopRequested' && before.restartDue) step.record.restartDue = false;
  if (event.type === 'restartRequested') step.record.restartDue = true;
  react(step, before.phase, event.type === 'restartRequested' ? { type: 'stopRequested' } : event);
  if (event.type === 'exited') step.record.exitedAt = now;
  if (step.record.restartDue && STATE_OF_PHASE[step.record.phase.kind] !== 'STOPPING') finishRestart(step);
  return step;
}

function finishRestart(step: Step): void {
  step.record.restartDue = false;
  if (!step.shuttingDown && step.record.phase.kind !== 'unknown') prepare(step);
}

/** A pair that is not named here changes nothing. */
function react(step: Step, phase: Phase, event: ProcessEvent): void {
  const { type } = event;
  switch (phase.kind) {
    case 'stopped':
    case 'exited':
    case 'fatal':
      if (type === 'startRequested') startByRequest(step);
      return;
    case 'preparing':
      if (type === 'spawned') onSpawned(step, event.pid);
      else if (type === 'startFailed') onSpawnFailed(step, event.reason, event.final);
      else if (type === 'stopRequested') cancelStart(step);
      return;
    case 'probing':
    case 'starting':
      if (type === 'waitEnded' && phase.kind === 'probing') awaitStartsecs(step, phase.pid);
      else if (type === 'deadlineReached') enterRunning(step, phase.pid);
      else if (type === 'startFailed') abandon(step, phase.pid, event.reason);
      else if (type === 'stopRequested') enter(step, { kind: 'draining', pid: phase.pid });
      else if (type === 'exited') onExitWhileStarting(step, phase, event.status);
      return;
    case 'abandoning':
      if (type === 'deadlineReached') enter(step, { ...phase, deadline: kill(step, phase.pid) });
      else if (type === 'stopRequested') enter(step, { kind: 'stopping', pid: phase.pid, deadline: phase.deadline });
      else if (type === 'signalFailed') enterUnknown(step, phase.pid, event.reason);
      else if (type === 'exited') onAbandonedExit(step, phase, event);
      return;
    case 'running':
      if (type === 'stopRequested') enter(step, { kind: 'draining', pid: phase.pid });
      else if (type === 'exited') onExit(step, phase.pid, event.status);
      return;
    case 'backoff':
      if (step.shuttingDown && (type === 'deadlineReached' || type === 'stopRequested')) enter(step, { kind: 'fatal' });
      else if (type === 'deadlineReached') prepare(step);
      else if (type === 'stopRequested') enter(step, { kind: 'stopped' });
      return;
    case 'pausing':
      if (step.shuttingDown && (type === 'deadlineReached' || type === 'stopRequested'))
        enter(step, { kind: 'exited' });
      else if (type === 'deadlineReached') prepare(step);
      else if (type === 'startRequested') startByRequest(step);
      else if (type === 'stopRequested') enter(step, { kind: 'stopped' });
      return;
    case 'draining':
      if (type === 'waitEnded') enter(step, { kind: 'stopping', pid: phase.pid, deadline: askToStop(step, phase.pid) });
      else if (type === 'exited') onExitWhileStopping(step, phase, event);
      return;
    case 'stopping':
      if (type === 'deadlineReached') enter(step, { ...phase, deadline: kill(step, phase.pid) });
      else if (type === 'signalFailed') enterUnknown(step, phase.pid, event.reason);
      else if (type === 'exited') onExitWhileStopping(step, phase, event);
      return;
    case 'lingering':
      if (type === 'deadlineReached') kill(step, phase.group);
      if (type === 'deadlineReached' || type === 'waitEnded') finishStop(step, phase.group, phase.status);
      return;
    case 'unknown':
      if (type === 'exited') finishStop(step, phase.pid, event.status);
      return;
  }
}

type Exit = Extract<ProcessEvent, { type: 'exited' }>;

function enter({ record, effects }: Step, phase: Phase, pid = 'pid' in phase ? phase.pid : 0, expected = true): void {
  const [from, to] = [STATE_OF_PHASE[record.phase.kind], STATE_OF_PHASE[phase.kind]];
  record.phase = phase;
  if (from !== to) effects.push({ type: 'announce', from, to, pid, tries: record.tries, expected });
}

function log(step: Step, level: LogLevel, message: string): void {
  step.effects.push({ type: 'log', level, message });
}

function startByRequest(step: Step): void {
  if (step.shuttingDown) return;
  step.record.pauses = 0;
  prepare(step, { kind: 'preparing' });
}

function prepare(step: Step, phase: Phase = { kind: 'preparing', automatic: true }): void {
  Object.assign(step.record, { startTime: step.wallTime, exitCode: 0, spawnError: '' });
  enter(step, phase);
}

/** By way of STOPPING, since listeners know no change from STARTING to STOPPED. */
function cancelStart(step: Step): void {
  step.record.stopTime = step.wallTime;
  enter(step, { kind: 'draining', pid: 0 });
  enter(step, { kind: 'stopped' });
}

function onSpawned(step: Step, pid: number): void {
  Object.assign(step.record, { startTime: step.wallTime, spawnedAt: step.now, spawns: step.record.spawns + 1 });
  log(step, 'info', `spawned: '${step.settings.name}' with pid ${pid}`);
  enter(step, { kind: 'probing', pid });
}

function onSpawnFailed(step: Step, reason: string, final = false): void {
  log(step, 'info', `spawnerr: ${reason}`);
  backOff(step, reason, final);
}

function awaitStartsecs(step: Step, pid: number): void {
  const deadline = step.record.spawnedAt + step.settings.startsecs * 1000;
  if (step.now >= deadline) enterRunning(step, pid);
  else enter(step, { kind: 'starting', pid, deadline });
}

function enterRunning(step: Step, pid: number): void {
  const { name, startsecs } = step.settings;
  step.record.tries = 0;
  enter(step, { kind: 'running', pid });
  const lasted = `process has stayed up for > than ${startsecs} seconds (startsecs)`;
  log(step, 'info', `success: ${name} entered RUNNING state, ${lasted}`);
}

function abandon(step: Step, pid: number, reason: string): void {
  log(step, 'warn', `giving up on this start of ${step.settings.name}: ${reason}`);
  enter(step, { kind: 'abandoning', pid, reason, deadline: askToStop(step, pid) });
}

function onAbandonedExit(step: Step, { pid, reason }: { pid: number; reason: string }, exit: Exit): void {
  if (exit.groupRemains) signal(step, pid, SIGKILL, true);
  failStart(step, exit.status, reason);
}

function onExitWhileStarting(step: Step, phase: Extract<Phase, { pid: number }>, status: ExitStatus): void {
  // The exit can be noticed before a timer that was already due.
  const lasted = phase.kind === 'starting' && step.now >= phase.deadline;
  if (lasted || (step.settings.oneshot && isExpected(step.settings, status))) {
    step.record.tries = 0;
    enter(step, { kind: 'running', pid: phase.pid });
    onExit(step, phase.pid, status);
  } else {
    failStart(step, status, 'Exited too quickly (process log may have details)');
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

function onExit(step: Step, pid: number, status: ExitStatus): void {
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

/** Returns when to try again: a process stuck in the kernel outlives even this. */
function kill(step: Step, pid: number): number {
  log(step, 'warn', `killing '${step.settings.name}' (${pid}) with SIGKILL`);
  signal(step, pid, SIGKILL, step.settings.killasgroup);
  return step.now + Math.max(step.settings.stopwaitsecs, 1) * 1000;
}

function enterUnknown(step: Step, pid: number, reason: string): void {
  log(step, 'critical', `unknown problem killing ${step.settings.name} (${pid}):${reason}`);
  enter(step, { kind: 'unknown', pid });
}

/** With `killasgroup`, the rest of the group gets the stop signal and the time that was left, then SIGKILL. */
function onExitWhileStopping(step: Step, phase: { pid: number; deadline?: number }, exit: Exit): void {
  if (!exit.groupRemains) return finishStop(step, phase.pid, exit.status);
  const alreadyAsked = step.settings.stopasgroup ? phase.deadline : undefined;
  const deadline = Math.min(alreadyAsked ?? askToStop(step, phase.pid, true), phase.deadline ?? Infinity);
  enter(step, { kind: 'lingering', group: phase.pid, status: exit.status, deadline });
}

function finishStop(step: Step, pid: number, status: ExitStatus): void {
  step.record.exitCode = exitCode(status);
  const level = isExpected(step.settings, status) ? 'info' : 'warn';
  log(step, level, `stopped: ${step.settings.name} (${describeExit(status)})`);
  enter(step, { kind: 'stopped' }, pid);
}
