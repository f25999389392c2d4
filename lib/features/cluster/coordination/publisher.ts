import { setImmediate as nextTurn } from 'node:timers/promises';
import { unlessAborted } from '../../support/abortable';
import { MOST_WRITES, type Write } from '../store/store';
import { logUnlessAborted } from '../abort';
import { keyOf } from './records';
import type { Replica, RowKey } from './replica';
import type { LeaseSession } from './lease-session';

/**
 * Keeps this instance's rows in the store up to date. It compares them with the replica instead of remembering what
 * it wrote, so it also corrects a write that timed out and took effect later.
 */
export class Publisher {
  readonly #stale = new Map<string, RowKey>();
  #lastRound: Promise<void> = Promise.resolve();
  #nextRound: Promise<void> | undefined;
  readonly #session: LeaseSession;
  readonly #replica: Replica;
  /** How the row should be, or nothing if it is not ours to write. */
  readonly #describe: (row: RowKey) => Write | undefined;

  constructor(session: LeaseSession, replica: Replica, describe: (row: RowKey) => Write | undefined) {
    this.#session = session;
    this.#replica = replica;
    this.#describe = describe;
    replica.changes.add((rows) => this.touch(rows.filter((row) => this.#differences(row).length > 0)), session.signal);
  }

  touch(rows: readonly RowKey[]): void {
    for (const row of rows) this.#stale.set(keyOf(row.table, row.name), row);
    if (rows.length === 0 || this.#nextRound) return;
    this.#nextRound = this.#lastRound = this.#lastRound
      .then(() => this.#publish())
      .catch(logUnlessAborted(this.#session.log, 'publishing'));
  }

  /** Once all that has been touched so far is in the store. */
  async flushed(): Promise<void> {
    await unlessAborted(this.#lastRound, this.#session.signal);
  }

  #differences(row: RowKey): Write[] {
    const write = this.#describe(row);
    return write && write.value !== this.#replica.value(write.key) ? [write] : [];
  }

  async #publish(): Promise<void> {
    await nextTurn();
    const rows = [...this.#stale.values()];
    this.#stale.clear();
    this.#nextRound = undefined;
    while (rows.length > 0) {
      const writes = rows.splice(0, MOST_WRITES).flatMap((row) => this.#differences(row));
      if (writes.length > 0) await this.#session.commit([], writes);
    }
  }
}
