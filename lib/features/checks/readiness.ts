// ready_check, but for `notify`, which is a feature of its own.
import type { Check, LivenessSettings } from '../../config/settings';
import type { ManagedProcess } from '../../process/managed-process';
import { isExpected } from '../../process/restart-policy';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { LogCheck } from './log-check';
import { probe } from './probe';
import { sleepUntilAborted, withTimeout } from '../support/timing';

const FIRST_PAUSE_MILLISECONDS = 50;
const LONGEST_PAUSE_MILLISECONDS = 1000;
/** A server can accept a connection too early, and never answer it. */
const CONNECTION_SECONDS = 10;
/** An attempt is overdue after this long, or after this share of `ready_timeout` if that is less. */
const OVERDUE = { seconds: 5, share: 1 / 4 };

/** Of the processes that are waiting for one. */
const logChecks = new WeakMap<ManagedProcess, LogCheck>();

function awaitLine(process: ManagedProcess, pattern: string, signal: AbortSignal): Promise<string | undefined> {
  const check = new LogCheck(process.child, pattern, signal);
  logChecks.set(process, check);
  return check.failure.finally(() => logChecks.get(process) === check && logChecks.delete(process));
}

/**
 * Resolves to why the process did not become ready, if it did not. An overdue attempt may be hung or merely slow, so it
 * is left to run, and further ones are made beside it. Those are ended as soon as they are overdue.
 */
async function poll(process: ManagedProcess, check: LivenessSettings['check'], timeout: number, timeUp: AbortSignal) {
  const overdueSeconds = Math.min(OVERDUE.seconds, timeout * OVERDUE.share);
  const longestSeconds = check.kind === 'command' ? Infinity : CONNECTION_SECONDS;
  const finished = new AbortController();
  const { signal } = finished;
  timeUp.addEventListener('abort', () => finished.abort(timeUp.reason));
  let outcome: string | undefined = 'no answer';
  let underWay = 0;

  async function attempt(): Promise<void> {
    const isExtra = underWay++ > 0;
    const failure = await withTimeout(isExtra ? overdueSeconds : longestSeconds, signal, async (limit) => {
      const result = await probe(process, check, limit);
      // An attempt that was cut short says less than the one before it.
      return isExtra && limit.aborted ? outcome : result;
    });
    underWay--;
    if (signal.aborted) return;
    outcome = failure;
    if (failure === undefined) finished.abort(new Error('another attempt has passed'));
  }

  for (let wait = FIRST_PAUSE_MILLISECONDS; !signal.aborted; wait = Math.min(wait * 1.25, LONGEST_PAUSE_MILLISECONDS)) {
    const ended = new AbortController();
    const ending = attempt().finally(() => ended.abort());
    await (underWay > 1 ? ending : sleepUntilAborted(overdueSeconds * 1000, ended.signal));
    await sleepUntilAborted(wait, signal);
  }
  return outcome;
}

function awaitReady(
  process: ManagedProcess,
  check: Exclude<Check, { kind: 'notify' }>,
  timeout: number,
  cancelled: AbortSignal,
): Promise<void> {
  process.statusNote = 'waiting for ready_check';
  const clearNote = () => (process.statusNote = '');
  cancelled.addEventListener('abort', clearNote);
  return withTimeout(timeout, cancelled, async (signal) => {
    const failure = await (check.kind === 'log'
      ? awaitLine(process, check.pattern, signal)
      : poll(process, check, timeout, signal));
    if (failure === undefined) return;
    throw new Error(`ready_check ${signal.aborted ? `did not pass within ${timeout} s` : 'failed'}: ${failure}`);
  });
}

export function attach(supervisor: Supervisor): Feature {
  supervisor.addHooks({
    untilReady(process, cancelled) {
      const { ready } = process.settings;
      if (!ready || ready.check.kind === 'notify') return undefined;
      return awaitReady(process, ready.check, ready.timeout, cancelled);
    },
    postponesExit(process, status) {
      const { settings, record } = process;
      const isTooQuick = supervisor.clock.now() < record.spawnedAt + settings.startsecs * 1000;
      // In these cases a match would make no difference.
      if (isTooQuick || (settings.oneshot && isExpected(settings, status))) return false;
      const check = logChecks.get(process);
      check?.onExit();
      return check?.isFinishing === true;
    },
  });
  return {
    // The hand-over has no place for an exit that has been reaped but not judged.
    vetoUpgrade() {
      const process = supervisor.processes.find((each) => each.record.phase.kind === 'probing' && each.pid === 0);
      return process && `the last output of ${process.fullName} is still being searched for its ready_check`;
    },
  };
}
