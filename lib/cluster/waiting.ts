import { setMaxListeners } from 'node:events';
import { after, type Cancel } from '../os/clock';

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

export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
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
export function subordinate(parent: AbortSignal): AbortController {
  const controller = new AbortController();
  const abort = () => controller.abort(parent.reason);
  if (parent.aborted) abort();
  setMaxListeners(0, parent);
  parent.addEventListener('abort', abort);
  controller.signal.addEventListener('abort', () => parent.removeEventListener('abort', abort));
  return controller;
}

/** Something that changes, and those who want to know. */
export class Listeners<Values extends unknown[] = []> {
  readonly #listeners = new Set<(...values: Values) => void>();

  add(listener: (...values: Values) => void, until?: AbortSignal): Cancel {
    const cancel = () => this.#listeners.delete(listener);
    if (!until?.aborted) this.#listeners.add(listener);
    if (until) setMaxListeners(0, until);
    until?.addEventListener('abort', cancel, { once: true });
    return cancel;
  }

  tell(...values: Values): void {
    for (const listener of this.#listeners) listener(...values);
  }

  next(signal: AbortSignal): Promise<void> {
    return waitFor(signal, (done) => this.add(() => done()));
  }

  /** Tests now, and after each change. */
  async until(test: () => boolean, signal = new AbortController().signal): Promise<void> {
    if (!test())
      await waitFor(signal, (done) =>
        this.add(() => {
          if (test()) done();
        }),
      );
  }
}
