/** Converts between a type that the daemon works with and the type in which a release stores it. */
export interface Codec<Live, Stored> {
  store(live: Live): Stored;
  load(stored: Stored): Live;
}

/** Makes every member required, at any depth, so that an optional one counts in a comparison too. */
type Shape<T> = T extends Buffer
  ? Buffer
  : T extends ReadonlyMap<infer Key, infer Value>
    ? ReadonlyMap<Key, Shape<Value>>
    : T extends readonly (infer Item)[]
      ? readonly Shape<Item>[]
      : T extends object
        ? { readonly [Name in keyof T]-?: [Shape<T[Name]>] }
        : T;

type Mismatch = [problem: 'the two types differ: write a codec that converts between them'];
type Check<A, B> = [Shape<A>, Shape<B>] extends [Shape<B>, Shape<A>] ? [] : Mismatch;

/**
 * For large types that are stored just as they are used. It copies nothing, so what thousands of processes share is
 * stored once. The call stops compiling when either type gains, loses or renames a member or a value.
 */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- the parameter exists for its type
export function sameShape<Live, Stored>(..._: Check<Live, Stored>): Codec<Live, Stored> {
  return { store: (live) => live as unknown as Stored, load: (stored) => stored as unknown as Live };
}
