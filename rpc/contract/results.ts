// How a method declares its result. Only the types of zod and of the structs are imported here, and a schema is built
// when someone passes them in, so that serving a method does not load them.
import type * as zod from 'zod';
import type { TypeName } from './params';
import type * as structs from './schemas/structs';

type Structs = typeof structs;

/** `schemas/kit.ts` has the one value of this type. */
export interface SchemaKit {
  readonly z: Pick<typeof zod, 'array' | 'boolean' | 'int' | 'literal' | 'string' | 'tuple' | 'union' | 'unknown'>;
  readonly structs: Structs;
}

export interface Result<Value = unknown> {
  readonly type: TypeName;
  readonly schema: (kit: SchemaKit) => zod.ZodType<Value>;
}

export type ResultValue<Declared> = Declared extends Result<infer Value> ? Value : never;

export const STRING: Result<string> = { type: 'string', schema: ({ z }) => z.string() };
export const INT: Result<number> = { type: 'int', schema: ({ z }) => z.int() };
export const BOOLEAN: Result<boolean> = { type: 'boolean', schema: ({ z }) => z.boolean() };
/** For a method that either succeeds or answers with a fault. */
export const TRUE: Result<true> = { type: 'boolean', schema: ({ z }) => z.literal(true) };
export const ANY_ARRAY: Result<unknown[]> = { type: 'array', schema: ({ z }) => z.array(z.unknown()) };

/** One of those in `schemas/`, by name. */
export function struct<Name extends keyof Structs>(name: Name): Result<zod.infer<Structs[Name]>> {
  const result: Result = { type: 'struct', schema: (kit) => kit.structs[name] };
  return result as Result<zod.infer<Structs[Name]>>;
}

export function arrayOf<Item>(item: Result<Item>): Result<Item[]> {
  return { type: 'array', schema: (kit) => kit.z.array(item.schema(kit)) };
}

export function tupleOf<Items extends [unknown, ...unknown[]]>(
  ...items: { [Index in keyof Items]: Result<Items[Index]> }
): Result<Items> {
  const schema = (kit: SchemaKit): zod.ZodType =>
    kit.z.tuple(items.map((item) => item.schema(kit)) as [zod.ZodType, ...zod.ZodType[]]);
  return { type: 'array', schema } as Result<Items>;
}

/** The signature names only the type of `usual`. */
export function either<Usual, Other>(usual: Result<Usual>, other: Result<Other>): Result<Usual | Other> {
  return { type: usual.type, schema: (kit) => kit.z.union([usual.schema(kit), other.schema(kit)]) };
}
