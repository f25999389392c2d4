import { setMaxListeners } from 'node:events';
import type { LogLevel } from '../../config/settings';
import type { Logger } from '../../logs/logger';
import { after, type Cancel } from '../../os/clock';
import { errorDetail, errorMessage } from '../../os/errors';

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

/** Waits for `listen` to call back, and then cancels it. Rejects with the signal's reason if that comes first. */
export function waitFor<T = void>(signal: AbortSignal, listen: (done: (value: T) => void) => Cancel): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = () => {
      cancel();
      reject(signal.reason as Error);
    };
    const cancel = listen((value) => {
      signal.removeEventListener('abort', abort);
      cancel();
      resolve(value);
    });
    setMaxListeners(0, signal);
    signal.addEventListener('abort', abort, { once: true });
  });
}

/** Rejects with the signal's reason if it aborts first. */
export function sleepOrThrow(milliseconds: number, signal: AbortSignal): Promise<void> {
  return waitFor(signal, (done) => after(milliseconds, done));
}

/** Stops waiting for the work, not the work itself. */
export async function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  const settled = Promise.allSettled([work]);
  await waitFor(signal, (done) => {
    void settled.then(() => done());
    return () => undefined;
  });
  return work;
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
