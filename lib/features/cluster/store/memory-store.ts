import type { Condition, Store, Update, Write } from './store';

/** The store of a single instance. Its leases never run out, so it needs no timer. */
export class MemoryStore implements Store {
  readonly leaseSeconds = Infinity;
  readonly #entries = new Map<string, Write>();
  readonly #listeners = new Set<(update: Update) => void>();
  #revision = 1;
  #leases = 0;

  grant(): Promise<string> {
    return Promise.resolve(String(++this.#leases));
  }

  renew(lease: string, key: string): Promise<boolean> {
    return Promise.resolve(this.#holds({ key, lease }));
  }

  async revoke(lease: string): Promise<void> {
    const held = [...this.#entries.values()].filter((entry) => entry.lease === lease);
    const deletions = held.map(({ key }) => ({ key, value: undefined }));
    await this.commit([], deletions);
  }

  async commit(conditions: readonly Condition[], given: readonly Write[]): Promise<number | undefined> {
    // Yields to the event loop as a network call would, so that a loop over the store cannot starve the daemon.
    await new Promise(setImmediate);
    if (!conditions.every((condition) => this.#holds(condition))) return undefined;
    const writes = given.filter(({ key, value }) => value !== undefined || this.#entries.has(key));
    if (writes.length === 0) return 0;
    for (const write of writes) {
      if (write.value === undefined) this.#entries.delete(write.key);
      else this.#entries.set(write.key, write);
    }
    const revision = ++this.#revision;
    for (const listener of this.#listeners) listener({ revision, whole: false, writes });
    return revision;
  }

  follow(listener: (update: Update) => void): void {
    this.#listeners.add(listener);
    listener({ revision: this.#revision, whole: true, writes: [...this.#entries.values()] });
  }

  close(): void {
    this.#listeners.clear();
  }

  #holds(condition: Condition): boolean {
    const entry = this.#entries.get(condition.key);
    return 'lease' in condition ? entry?.lease === condition.lease : entry?.value === condition.value;
  }
}
