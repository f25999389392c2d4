import type { Logger } from '../../../logs/logger';
import type { Cancel, Clock } from '../../../os/clock';
import { errorMessage } from '../../../os/errors';
import type { Condition, Store, Write } from '../store/store';
import { AbortError, logUnlessAborted, sleepOrThrow } from '../abort';
import { Emitter } from '../emitter';
import { keyOf, type MemberId } from './records';
import type { Replica } from './replica';

const RETRY_MILLISECONDS = 100;

/**
 * Shares of the lease, counted from when the last successful renewal was sent. The store began its own count later
 * than that, so the rest of the lease is for a killed process to die in, and for clocks that differ in speed.
 */
const RENEW_AT = 1 / 6;
const LAPSE_AT = 4 / 6;
const KILL_AT = 5 / 6;

export interface LeaseSessionParts {
  readonly store: Store;
  readonly replica: Replica;
  readonly log: Logger;
  readonly clock: Pick<Clock, 'now' | 'at'>;
  /** Whether a renewal that comes too late ends the session. If not, it goes on as long as etcd still has the lease. */
  readonly strict: boolean;
}

/** The lease on this instance's member record. It keeps it renewed, and knows until when it can be relied on. */
export class LeaseSession {
  readonly #lifetime = new AbortController();
  readonly signal = this.#lifetime.signal;
  /** Emits when `isFresh` may have changed. */
  readonly changes = new Emitter();
  /** Why the last renewal failed. */
  lastError = 'no answer';
  #cancelLapse: Cancel | undefined;
  #renewedAt = -Infinity;
  readonly #parts: LeaseSessionParts;

  constructor(
    readonly memberId: MemberId,
    requestedAt: number,
    parts: LeaseSessionParts,
  ) {
    this.#parts = parts;
    this.#renewed(requestedAt);
    if (Number.isFinite(parts.store.leaseSeconds))
      this.#keepRenewing().catch(logUnlessAborted(this.log, 'renewing the lease'));
  }

  get log(): Logger {
    return this.#parts.log;
  }

  get id(): string {
    return this.memberId.session;
  }

  /** Reads the clock, so it is right even when a timer is late. */
  get isFresh(): boolean {
    return !this.signal.aborted && this.#parts.clock.now() < this.#deadline(LAPSE_AT);
  }

  /** When the processes that this lease protects must be killed. */
  get killDeadline(): number {
    return this.#deadline(KILL_AT);
  }

  /** Keeps trying until the store answers, and then waits for the replica to catch up. False if a condition failed. */
  async commit(conditions: readonly Condition[], writes: readonly Write[]): Promise<boolean> {
    const { store, replica } = this.#parts;
    const stillMember = { key: keyOf('members', this.memberId.identifier), lease: this.id };
    for (;;) {
      this.signal.throwIfAborted();
      const [result] = await Promise.allSettled([store.commit([stillMember, ...conditions], writes)]);
      const revision = result.status === 'fulfilled' ? result.value : undefined;
      if (revision !== undefined) await replica.changes.until(() => replica.revision >= revision, this.signal);
      // Also after a failed condition: the caller rereads the replica, which must first receive the conflicting write.
      else await sleepOrThrow(RETRY_MILLISECONDS, this.signal);
      if (result.status === 'fulfilled') return revision !== undefined;
    }
  }

  end(reason: string): void {
    this.#cancelLapse?.();
    this.#lifetime.abort(new AbortError(reason));
    this.changes.emit();
  }

  /** Other instances may already be taking over, so the kill deadline is now. */
  onLeaseLost(): void {
    this.#renewedAt = -Infinity;
    this.end('its lease is gone');
  }

  #deadline(share: number): number {
    return this.#renewedAt === -Infinity ? 0 : this.#renewedAt + share * this.#parts.store.leaseSeconds * 1000;
  }

  #renewed(sentAt: number): void {
    const { clock, strict } = this.#parts;
    this.#renewedAt = sentAt;
    this.#cancelLapse?.();
    const lapse = () => (strict ? this.end(`its lease could not be renewed (${this.lastError})`) : this.changes.emit());
    if (Number.isFinite(this.#deadline(LAPSE_AT))) this.#cancelLapse = clock.at(this.#deadline(LAPSE_AT), lapse);
    this.changes.emit();
  }

  async #keepRenewing(): Promise<void> {
    const { store, clock } = this.#parts;
    for (;;) {
      await sleepOrThrow(Math.max(this.#deadline(RENEW_AT) - clock.now(), RETRY_MILLISECONDS), this.signal);
      const sentAt = clock.now();
      const [result] = await Promise.allSettled([store.renew(this.id, keyOf('members', this.memberId.identifier))]);
      this.signal.throwIfAborted();
      if (result.status === 'rejected') this.lastError = errorMessage(result.reason);
      else if (result.value) this.#renewed(sentAt);
      else this.onLeaseLost();
    }
  }
}
