// Results in the dialect of JSON Schema that OpenAPI 3.0 uses.
import * as z from 'zod';
import type { Result } from '../results';
import { SCHEMA_KIT } from './kit';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** A struct is referred to as this, followed by its name. */
export const STRUCT_PATH = '#/components/schemas/';

function simplify({ jsonSchema }: { jsonSchema: JsonSchema }): void {
  // A later release may add members, which a generated client must not refuse.
  if (jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
}

/** Gives the schema of each result under its own key, and that of every struct under its name. */
export function toJsonSchemas(results: readonly (readonly [key: string, result: Result])[]) {
  const named = z.registry<{ id: string }>();
  for (const [id, struct] of Object.entries(SCHEMA_KIT.structs)) named.add(struct, { id });
  const byKey = Object.fromEntries(results.map(([key, { schema }]) => [key, schema(SCHEMA_KIT)]));
  named.add(z.object(byKey), { id: 'results' });
  const { schemas } = z.toJSONSchema(named, {
    target: 'openapi-3.0',
    uri: (id) => STRUCT_PATH + id,
    override: simplify,
  });
  // OpenAPI 3.0 does not allow it.
  for (const schema of Object.values(schemas)) delete schema.$id;
  const { results: converted, ...structs } = schemas;
  return {
    results: converted?.properties as Readonly<Record<string, JsonSchema>>,
    structs: structs as Readonly<Record<string, JsonSchema>>,
  };
}
