import { NAMESPACES } from '../../../rpc/contract/namespaces/all';
import { SCHEMA_KIT } from '../../../rpc/contract/schemas/kit';

/** The schema of each method's result, by its full name or alias. */
export const SCHEMAS = new Map(
  Object.entries(NAMESPACES).flatMap(([namespace, methods]) =>
    Object.entries(methods).flatMap(([name, { aliases = [], returns }]) =>
      [name, ...aliases].map((each) => [`${namespace}.${each}`, returns.schema(SCHEMA_KIT)]),
    ),
  ),
);

/** Calls a method and gives its result, which must fit the contract. An empty array is refused: it would fit anything. */
export async function callChecked(daemon, method, ...params) {
  const result = await daemon.call(method, ...params);
  const problems = SCHEMAS.get(method).safeParse(result).error?.issues ?? [];
  expect({ method, problems }).toEqual({ method, problems: [] });
  expect({ method, result }).not.toEqual({ method, result: [] });
  return result;
}
