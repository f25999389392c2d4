import type { Budget } from '../patterns/pattern';

/** A few milliseconds' worth. */
const STEPS_PER_TURN = 200_000;
const STEPS_PER_SHARE = 10_000;
/** Only a few searches at a time may grow beyond this. The others wait for one of those to shrink or end. */
const LARGE_BYTES = 512 * 1024;
const MOST_LARGE = 4;

export interface QueuedSearch {
  /** The memory that it holds. */
  bytes(): number;
  /** Must use up the budget, or else remove the search from the queue. */
  advance(budget: Budget): void;
}

/** Shares a fixed number of steps in each turn of the event loop among all searches, however many there are. */
export class SearchQueue {
  /** The next one first. */
  readonly #searches = new Set<QueuedSearch>();
  readonly #large = new Set<QueuedSearch>();
  #isTurnScheduled = false;

  add(search: QueuedSearch): void {
    this.#searches.add(search);
    this.#scheduleTurn();
  }

  remove(search: QueuedSearch): void {
    this.#searches.delete(search);
    this.#large.delete(search);
  }

  #scheduleTurn(): void {
    if (!this.#isTurnScheduled) setImmediate(() => this.#serve());
    this.#isTurnScheduled = true;
  }

  #serve(): void {
    this.#isTurnScheduled = false;
    let steps = STEPS_PER_TURN;
    // One that is moved to the end comes round again in this loop.
    for (const search of this.#searches) {
      if (steps <= 0) break;
      this.#large.delete(search);
      if (search.bytes() > LARGE_BYTES) {
        if (this.#large.size >= MOST_LARGE) continue;
        this.#large.add(search);
      }
      this.#searches.delete(search);
      this.#searches.add(search);
      const budget = { steps: STEPS_PER_SHARE };
      search.advance(budget);
      steps -= STEPS_PER_SHARE - budget.steps;
    }
    if (this.#searches.size > 0) this.#scheduleTurn();
  }
}
