// All that the cluster needs of etcd: leases, transactions and a watch. Keys are relative to the cluster's prefix.

/** That the key has this value (undefined: is absent), or is held by this lease. */
export type Condition =
  { readonly key: string; readonly value: string | undefined } | { readonly key: string; readonly lease: string };

export interface Write {
  readonly key: string;
  /** Undefined deletes. */
  readonly value: string | undefined;
  /** The key goes when this lease does. */
  readonly lease?: string;
}

export interface Update {
  readonly revision: number;
  /** The writes are the whole content of the store, and not changes to it. */
  readonly whole: boolean;
  readonly writes: readonly Write[];
}

/** etcd takes no more than 128 in a transaction, unless it is told otherwise. */
export const MOST_WRITES = 100;

/** A call that rejects may or may not have taken effect, and may yet do so. */
export interface Store {
  /** Infinite if leases never run out. */
  readonly leaseSeconds: number;
  grant(): Promise<string>;
  /** False if the lease has run out or no longer holds `key`. */
  renew(lease: string, key: string): Promise<boolean>;
  revoke(lease: string): Promise<void>;
  /** All or nothing. Gives the revision made, 0 if nothing changed, or undefined if a condition failed. */
  commit(conditions: readonly Condition[], writes: readonly Write[]): Promise<number | undefined>;
  /** Tells of everything and then of each change, in order, until closed. Starts over when it has missed some. */
  follow(listener: (update: Update) => void): void;
  close(): void;
}
