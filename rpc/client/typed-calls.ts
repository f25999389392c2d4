// Calls that the compiler checks against the contract. They are not methods of the client, whose published type
// declarations must not lead to the schema library: that is bundled, and so users do not have it.
import type { Fault } from '../contract/faults';
import type { ArgumentsOf, MethodName, ResultOf } from '../contract/methods';
import type { RpcConnection } from './connection';
import type { RpcValue } from './types';

export function callMethod<Name extends MethodName>(
  client: RpcConnection,
  method: Name,
  ...args: ArgumentsOf<Name>
): Promise<ResultOf<Name>> {
  return client.call(method, ...(args as RpcValue[]));
}

/** Calls the method once for each list of arguments, in one request. */
export function callForEach<Name extends MethodName>(
  client: RpcConnection,
  method: Name,
  argumentLists: readonly ArgumentsOf<Name>[],
): Promise<(ResultOf<Name> | Fault)[]> {
  const calls = argumentLists.map((args) => [method, ...(args as RpcValue[])] as const);
  return client.multicall(calls) as Promise<(ResultOf<Name> | Fault)[]>;
}
