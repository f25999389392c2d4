import type { Logger } from '../../../logs/logger';
import type { Condition, Update, Write } from '../store/store';
import { Emitter } from '../emitter';
import { keyOf, parseRow, type MemberId, type Tables } from './records';

export interface RowKey {
  readonly table: keyof Tables;
  readonly name: string;
}

/** This instance's copy of the store. It may be behind, so whatever depends on it is written with a condition. */
export class Replica {
  readonly tables: { readonly [Table in keyof Tables]: Map<string, Tables[Table]> } = {
    members: new Map(),
    roles: new Map(),
    owners: new Map(),
    reports: new Map(),
    refusals: new Map(),
    orders: new Map(),
    tasks: new Map(),
  };
  readonly changes = new Emitter<[rows: readonly RowKey[]]>();
  /** 0 until the store has been read. */
  revision = 0;
  readonly #values = new Map<string, string>();
  readonly #log: Logger;

  constructor(log: Logger) {
    this.#log = log;
  }

  value(key: string): string | undefined {
    return this.#values.get(key);
  }

  /** The condition that the row in the store is the same as in this copy. */
  unchanged(table: keyof Tables, name: string): Condition {
    const key = keyOf(table, name);
    return { key, value: this.#values.get(key) };
  }

  isCurrentMember({ identifier, session }: MemberId): boolean {
    return this.tables.members.get(identifier)?.session === session;
  }

  apply({ revision, whole, writes }: Update): void {
    const present = new Set(writes.map(({ key }) => key));
    const gone = whole ? [...this.#values.keys()].filter((key) => !present.has(key)) : [];
    const rows = [...gone.map((key) => ({ key, value: undefined })), ...writes].flatMap((write) => this.#set(write));
    this.revision = revision;
    this.changes.emit(rows);
  }

  #set({ key, value }: Write): RowKey[] {
    const [, prefix = '', name = ''] = /^(\w+)\/(.*)$/s.exec(key) ?? [];
    if (this.#values.get(key) === value || !Object.hasOwn(this.tables, prefix)) return [];
    const table = prefix as keyof Tables;
    const rows: Map<string, unknown> = this.tables[table];
    const row = value === undefined ? undefined : parseRow(table, value);
    if (value !== undefined && !row)
      this.#log.write('warn', `cluster: ignoring the key ${key}, whose value is not one of ours`);
    if (value === undefined) this.#values.delete(key);
    else this.#values.set(key, value);
    if (row) rows.set(name, row);
    else rows.delete(name);
    return [{ table, name }];
  }
}
