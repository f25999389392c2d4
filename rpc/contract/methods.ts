// The built-in methods as callers see them. These are types alone, so a caller's bundle gains nothing from them.
import type { Declarations } from './declaration';
import type { EXTENDED } from './namespaces/extended';
import type { EXTENDED_CLUSTER } from './namespaces/extended-cluster';
import type { SUPERVISOR } from './namespaces/supervisor';
import type { SUPVISORS } from './namespaces/supvisors';
import type { SYSTEM } from './namespaces/system';
import type { Param, SentValues } from './params';
import type { ResultValue } from './results';

type AliasesOf<Declaration> = Declaration extends { aliases: readonly (infer Alias extends string)[] } ? Alias : never;

type InNamespace<Namespace extends string, Table extends Declarations> = {
  [Name in keyof Table & string as `${Namespace}.${Name | AliasesOf<Table[Name]>}`]: Table[Name];
};

type Methods = InNamespace<'supervisor', typeof SUPERVISOR> &
  InNamespace<'system', typeof SYSTEM> &
  InNamespace<'extended', typeof EXTENDED & typeof EXTENDED_CLUSTER> &
  InNamespace<'supvisors', typeof SUPVISORS>;

/** With its namespace, such as `supervisor.getState`. */
export type MethodName = keyof Methods;

export type ResultOf<Name extends MethodName> = ResultValue<Methods[Name]['returns']>;

/** The names of the methods whose result is a `Value`. */
export type MethodReturning<Value> = { [Name in MethodName]: ResultOf<Name> extends Value ? Name : never }[MethodName];

type IsOptional = { readonly fallback: unknown };

type InOrder<Params> = Params extends readonly [infer First extends Param, ...infer Rest]
  ? First extends IsOptional
    ? [SentValues[First['kind']]?, ...InOrder<Rest>]
    : [SentValues[First['kind']], ...InOrder<Rest>]
  : [];

/** As XML-RPC takes them. */
export type ArgumentsOf<Name extends MethodName> = InOrder<Methods[Name]['params']>;

type ByName<Params extends Param> = [Params] extends [never]
  ? Record<string, never>
  : { readonly [Each in Exclude<Params, IsOptional> as Each['name']]: SentValues[Each['kind']] } & {
      readonly [Each in Extract<Params, IsOptional> as Each['name']]?: SentValues[Each['kind']];
    };

/** As the JSON API takes them. */
export type NamedArgumentsOf<Name extends MethodName> = ByName<Methods[Name]['params'][number]>;

/** A method's name followed by its arguments, such as one call of a multicall. */
export type Invocation<Name extends MethodName = MethodName> = Name extends unknown
  ? readonly [method: Name, ...args: ArgumentsOf<Name>]
  : never;

/** Calls a method by name. Rejects with its Fault. */
export type Caller = <Name extends MethodName>(method: Name, ...args: ArgumentsOf<Name>) => Promise<ResultOf<Name>>;
