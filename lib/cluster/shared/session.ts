import type { Cancel, Clock } from '../../os/clock';
import { errorMessage } from '../../os/errors';
import type { Condition, Store, Write } from '../store/store';
import { Listeners, pause } from '../waiting';
import { keyOf, type Seat } from './records';
import type { Replica } from './replica';

const RETRY_MILLISECONDS = 100;

/**
 * Shares of the lease, counted from when the last successful renewal was sent. The store began its own count later
 * than that, so the rest of the lease is for a killed process to die in, and for clocks that differ in speed.
 */
const RENEW_AT = 1 / 6;
const LAPSE_AT = 4 / 6;
const KILL_AT = 5 / 6;

export interface SessionParts {
  readonly store: Store;
  readonly replica: Replica;
  readonly clock: Pick<Clock, 'now' | 'at'>;
  /** A lapse ends the session. Otherwise it carries on if the lease turns out to have survived. */
  readonly strict: boolean;
}

/** A lease that holds this instance's seat: keeps it renewed, and knows until when it can be relied on. */
export class Session {
  readonly #life = new AbortController();
  readonly signal = this.#life.signal;
  /** Told when `isFresh` may have changed. */
  readonly changes = new Listeners();
  /** Why the last renewal failed. */
  trouble = 'no answer';
  #cancelLapse: Cancel | undefined;
  #renewedAt = -Infinity;

  constructor(
    readonly seat: Seat,
    requestedAt: number,
    private readonly parts: SessionParts,
  ) {
    this.#renewed(requestedAt);
    if (Number.isFinite(parts.store.leaseSeconds)) this.#keepRenewing().catch(() => undefined);
  }

  get id(): string {
    return this.seat.session;
  }

  /** Reads the clock, so it is right even when a timer is late. */
  get isFresh(): boolean {
    return !this.signal.aborted && this.parts.clock.now() < this.#deadline(LAPSE_AT);
  }

  /** When whatever runs on the strength of this lease must be killed. */
  get killDeadline(): number {
    return this.#deadline(KILL_AT);
  }

  /** Keeps trying until the store answers, and then waits for the replica to catch up. False if a condition failed. */
  async commit(conditions: readonly Condition[], writes: readonly Write[]): Promise<boolean> {
    const { store, replica } = this.parts;
    const seated = { key: keyOf('members', this.seat.identifier), lease: this.id };
    for (;;) {
      this.signal.throwIfAborted();
      const [result] = await Promise.allSettled([store.commit([seated, ...conditions], writes)]);
      const revision = result.status === 'fulfilled' ? result.value : undefined;
      if (revision !== undefined) await replica.changes.until(() => replica.revision >= revision, this.signal);
      // After a failed condition too: the caller will look at the replica again, which needs time to learn why.
      else await pause(RETRY_MILLISECONDS, this.signal);
      if (result.status === 'fulfilled') return revision !== undefined;
    }
  }

  end(reason: string): void {
    this.#cancelLapse?.();
    this.#life.abort(new Error(reason));
    this.changes.tell();
  }

  /** Others may already be acting on it, so there is no time left. */
  forfeit(): void {
    this.#renewedAt = -Infinity;
    this.end('its lease is gone');
  }

  #deadline(share: number): number {
    return this.#renewedAt === -Infinity ? 0 : this.#renewedAt + share * this.parts.store.leaseSeconds * 1000;
  }

  #renewed(sentAt: number): void {
    const { clock, strict } = this.parts;
    this.#renewedAt = sentAt;
    this.#cancelLapse?.();
    const lapse = () => (strict ? this.end(`its lease could not be renewed (${this.trouble})`) : this.changes.tell());
    if (Number.isFinite(this.#deadline(LAPSE_AT))) this.#cancelLapse = clock.at(this.#deadline(LAPSE_AT), lapse);
    this.changes.tell();
  }

  async #keepRenewing(): Promise<void> {
    const { store, clock } = this.parts;
    for (;;) {
      await pause(Math.max(this.#deadline(RENEW_AT) - clock.now(), RETRY_MILLISECONDS), this.signal);
      const sentAt = clock.now();
      const [result] = await Promise.allSettled([store.renew(this.id, keyOf('members', this.seat.identifier))]);
      this.signal.throwIfAborted();
      if (result.status === 'rejected') this.trouble = errorMessage(result.reason);
      else if (result.value) this.#renewed(sentAt);
      else this.forfeit();
    }
  }
}
