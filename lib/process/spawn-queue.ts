/** Enough for an everyday config to be spawned whole before the first request is answered. */
const FIRST_BURST = 32;
const PER_TURN = 4;

/** Spawning blocks the event loop, so many starts are spread over its turns, a few each, in the order asked. */
export class SpawnQueue {
  readonly #waiting = new Set<() => void>();
  #allowance = FIRST_BURST;
  #turnScheduled = false;
  #held = false;

  /** May spawn before it returns. */
  add(spawn: () => void): void {
    this.#waiting.add(spawn);
    this.#serve();
  }

  remove(spawn: () => void): void {
    this.#waiting.delete(spawn);
  }

  hold(held: boolean): void {
    this.#held = held;
    this.#serve();
  }

  #serve(): void {
    if (this.#held) return;
    if (!this.#turnScheduled) {
      this.#turnScheduled = true;
      setImmediate(() => this.#nextTurn());
    }
    for (const spawn of this.#waiting) {
      if (this.#allowance === 0) return;
      this.#allowance--;
      this.#waiting.delete(spawn);
      spawn();
    }
  }

  #nextTurn(): void {
    this.#turnScheduled = false;
    this.#allowance = this.#waiting.size > 0 ? PER_TURN : FIRST_BURST;
    if (this.#waiting.size > 0) this.#serve();
  }
}
