// ready_check
import type { Check, LivenessSettings } from '../../config/settings';
import type { ManagedProcess } from '../../process/managed-process';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { awaitLine } from './await-line';
import { probe } from './probe';
import { sleepUntilAborted, withTimeout } from '../support/timing';

const FIRST_PAUSE_MILLISECONDS = 50;
const LONGEST_PAUSE_MILLISECONDS = 1000;
/** A server can accept a connection too early, and never answer it. */
const CONNECTION_SECONDS = 10;

/** Resolves to why the process did not become ready, if it did not. */
async function poll(process: ManagedProcess, check: LivenessSettings['check'], signal: AbortSignal) {
  const attempt = (limit: AbortSignal) => probe(process, check, limit);
  const isCutShort = () => signal.aborted;
  let lastFailure: string | undefined;
  for (let wait = FIRST_PAUSE_MILLISECONDS; !signal.aborted; wait = Math.min(wait * 1.25, LONGEST_PAUSE_MILLISECONDS)) {
    const failure = await (check.kind === 'command'
      ? attempt(signal)
      : withTimeout(CONNECTION_SECONDS, signal, attempt));
    if (failure === undefined) return undefined;
    // An attempt that was cut short says less than the one before it.
    lastFailure = isCutShort() ? lastFailure : failure;
    await sleepUntilAborted(wait, signal);
  }
  return lastFailure ?? 'no answer';
}

function awaitReady(process: ManagedProcess, check: Check, timeout: number, cancelled: AbortSignal): Promise<void> {
  process.statusNote = 'waiting for ready_check';
  const clearNote = () => (process.statusNote = '');
  cancelled.addEventListener('abort', clearNote);
  return withTimeout(timeout, cancelled, async (signal) => {
    const failure = await (check.kind === 'log'
      ? awaitLine(process, check.pattern, signal)
      : poll(process, check, signal));
    if (failure === undefined) return;
    throw new Error(`ready_check ${signal.aborted ? `did not pass within ${timeout} s` : 'failed'}: ${failure}`);
  });
}

export function attach(supervisor: Supervisor): Feature {
  supervisor.addHooks({
    untilReady(process, cancelled) {
      const { ready } = process.settings;
      return ready && awaitReady(process, ready.check, ready.timeout, cancelled);
    },
  });
  return {};
}
