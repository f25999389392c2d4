// Joins the contract's declarations to their handlers, in a way that lets the compiler check each pair.
import type { Declarations } from '../contract/declaration';
import type { ChoiceParam, Param } from '../contract/params';
import type { ResultValue } from '../contract/results';
import type { CallContext, Method } from './method';
import { withConverter, type Converters, type ReceivedValues } from './params';

type Received<Params extends readonly Param[]> = {
  -readonly [Index in keyof Params]: Params[Index] extends ChoiceParam<string, infer Word>
    ? Word
    : ReceivedValues[Params[Index]['kind']];
};

/** A result is only read, so a handler need not copy frozen settings. */
type DeepReadonly<Value> = Value extends object ? { readonly [Key in keyof Value]: DeepReadonly<Value[Key]> } : Value;

type HandlerResult<Value> = DeepReadonly<Value> | Promise<DeepReadonly<Value>>;

/** A handler returns the result or a promise of it, and throws a Fault to fail. */
export type Handlers<Table extends Declarations> = {
  readonly [Name in keyof Table]: (
    context: CallContext,
    ...values: Received<Table[Name]['params']>
  ) => HandlerResult<ResultValue<Table[Name]['returns']>>;
};

/** For a file that serves part of a namespace. */
export type SomeHandlers<Table extends Declarations> = Partial<Handlers<Table>>;

export function implement<Table extends Declarations>(
  declarations: Table,
  converters: Converters<NoInfer<Table>[keyof Table]['params'][number]['kind']>,
  handlers: Handlers<NoInfer<Table>>,
): Method[] {
  return Object.entries(declarations).map(([name, declaration]) => ({
    ...declaration,
    name,
    params: declaration.params.map((param) => withConverter(param, converters as Converters<Param['kind']>)),
    run: handlers[name] as Method['run'],
  }));
}
