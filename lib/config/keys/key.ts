/** Throws a BadValue. `cwd` is what relative paths are resolved against. */
export type Converter<T> = (text: string, cwd: string) => T;

export interface Key<T = unknown> {
  readonly convert: Converter<T>;
  /** As it would be written in a file. */
  readonly default?: string;
  readonly help: string;
  /** For the sample and the reference, where there is no default to show. */
  readonly example?: string;
  /** Never shown in a message. */
  readonly secret?: boolean;
  /** The converter gets the text before `%(name)s` expansion. */
  readonly unexpanded?: boolean;
  /** What Supervisor calls it in an expansion error, if not `section.key`. */
  readonly label?: string;
  /** For a name that is documented with capitals. */
  readonly lowerCase?: string;
  /** Supervisor does not have it. */
  readonly added?: boolean;
}

export type KeyTable = Readonly<Record<string, Key>>;

export type ValueOf<K extends Key> = ReturnType<K['convert']> | (K extends { default: string } ? never : undefined);

/** Marks a table's keys as ones that Supervisor does not have. */
export function added<Table extends KeyTable>(table: Table): Table {
  const marked: KeyTable = Object.fromEntries(
    Object.entries(table).map(([name, key]) => [name, { ...key, added: true }]),
  );
  return marked as Table;
}
