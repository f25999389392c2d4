import { setMaxListeners } from 'node:events';
import type { Cancel } from '../../os/clock';
import { waitFor } from '../support/abortable';

/** A list of listeners, which can also be awaited. */
export class Emitter<Values extends unknown[] = []> {
  readonly #listeners = new Set<(...values: Values) => void>();

  add(listener: (...values: Values) => void, until?: AbortSignal): Cancel {
    const cancel = () => this.#listeners.delete(listener);
    if (!until?.aborted) this.#listeners.add(listener);
    if (until) setMaxListeners(0, until);
    until?.addEventListener('abort', cancel, { once: true });
    return cancel;
  }

  emit(...values: Values): void {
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
