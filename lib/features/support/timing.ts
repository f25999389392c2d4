import { after } from '../../os/clock';

/** Of any length. Ends early, and without an error, if the signal aborts. */
export function sleepUntilAborted(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) return resolve();
    const end = () => {
      cancel();
      signal.removeEventListener('abort', end);
      resolve();
    };
    const cancel = after(milliseconds, end);
    signal.addEventListener('abort', end);
  });
}

/** The work's signal aborts when time is up or `cancelled` does, and the work must then end by itself. */
export async function withTimeout<Result>(
  seconds: number,
  cancelled: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  cancelled?.throwIfAborted();
  const controller = new AbortController();
  const passOn = () => controller.abort(cancelled?.reason);
  const stopTimer = after(seconds * 1000, () => controller.abort(new Error(`timed out after ${seconds} s`)));
  cancelled?.addEventListener('abort', passOn);
  try {
    return await work(controller.signal);
  } finally {
    stopTimer();
    cancelled?.removeEventListener('abort', passOn);
  }
}
