import { setMaxListeners } from 'node:events';
import type { Cancel } from '../../os/clock';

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

/** Stops waiting for the work, not the work itself. */
export async function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  const settled = Promise.allSettled([work]);
  await waitFor(signal, (done) => {
    void settled.then(() => done());
    return () => undefined;
  });
  return work;
}
