import type { Cancel, Clock } from '../../os/clock';
import { SAMPLE_SECONDS } from './types';

/** How long sampling goes on after the last look. */
export const LINGER_MILLISECONDS = 10_000;
/** A rate needs two readings, and the first reader waits for both. */
const FIRST_INTERVAL_MILLISECONDS = 400;

/** Takes a reading. The first after a pause has nothing recent to be compared with. Must not reject. */
export type Read = (isFirst: boolean) => Promise<void>;

/** Takes readings at a steady pace while they are wanted, and has no timer otherwise. */
export class Sampler {
  #wantedUntil = 0;
  /** Set while it runs. */
  #firstSample: Promise<void> | undefined;
  #cutPause: Cancel | undefined;
  #closed = false;
  readonly #clock: Clock;
  readonly #read: Read;
  readonly #isAlwaysWanted: () => boolean;

  constructor(clock: Clock, read: Read, isAlwaysWanted: () => boolean) {
    this.#clock = clock;
    this.#read = read;
    this.#isAlwaysWanted = isAlwaysWanted;
  }

  /** Keeps it going for a while. Resolves once there is a current sample. */
  demand(): Promise<void> {
    this.#wantedUntil = this.#clock.now() + LINGER_MILLISECONDS;
    return (this.#firstSample ??= new Promise((sampled) => void this.#run(sampled)));
  }

  close(): void {
    this.#closed = true;
    this.#cutPause?.();
  }

  async #run(sampled: () => void): Promise<void> {
    await this.#read(true);
    await this.#sleep(FIRST_INTERVAL_MILLISECONDS);
    do {
      await this.#read(false);
      sampled();
      await this.#sleep(SAMPLE_SECONDS * 1000);
    } while (!this.#closed && (this.#isAlwaysWanted() || this.#clock.now() < this.#wantedUntil));
    this.#firstSample = undefined;
  }

  #sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      if (this.#closed) return resolve();
      const cancel = this.#clock.at(this.#clock.now() + milliseconds, resolve);
      this.#cutPause = () => {
        cancel();
        resolve();
      };
    });
  }
}
