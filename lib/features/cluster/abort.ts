import { setMaxListeners } from 'node:events';
import type { LogLevel } from '../../config/settings';
import type { Logger } from '../../logs/logger';
import { after } from '../../os/clock';
import { errorDetail, errorMessage } from '../../os/errors';
import { waitFor } from '../support/abortable';

/** The reason for an abort that is part of normal work. It has the name that Node's own aborts have. */
export class AbortError extends Error {
  override readonly name = 'AbortError';
}

/** The `catch` of work that nobody awaits. Give a lower level where failure is expected, to leave the stack out. */
export function logUnlessAborted(log: Logger, what: string, level: LogLevel = 'error'): (error: unknown) => void {
  return (error) => {
    if (typeof error === 'object' && error !== null && 'name' in error && error.name === 'AbortError') return;
    log.write(level, `cluster: ${what} failed: ${level === 'error' ? errorDetail(error) : errorMessage(error)}`);
  };
}

/** Rejects with the signal's reason if it aborts first. */
export function sleepOrThrow(milliseconds: number, signal: AbortSignal): Promise<void> {
  return waitFor(signal, (done) => after(milliseconds, done));
}

/** A controller that also aborts with its parent. Abort it when done, so that the parent forgets it. */
export function childController(parent: AbortSignal): AbortController {
  const controller = new AbortController();
  const abort = () => controller.abort(parent.reason);
  if (parent.aborted) abort();
  setMaxListeners(0, parent);
  parent.addEventListener('abort', abort);
  controller.signal.addEventListener('abort', () => parent.removeEventListener('abort', abort));
  return controller;
}
