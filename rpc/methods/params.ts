// From what a caller sent to what a handler is given.
import type { Pattern } from '../../lib/features/patterns/pattern';
import { fault } from '../contract/faults';
import type { Param, ParamKind, SentValues } from '../contract/params';

/** What a handler is given for each kind of parameter. */
export interface ReceivedValues extends Omit<SentValues, 'bytes' | 'regex'> {
  bytes: Buffer;
  regex: Pattern;
}

/** Each throws INCORRECT_PARAMETERS. */
export type Converters<Kind extends ParamKind> = {
  readonly [Each in Kind]: (given: unknown, param: Param) => ReceivedValues[Each];
};

export interface ParamWithConverter extends Param {
  readonly convert: (given: unknown) => unknown;
}

function incorrectParameters(): never {
  throw fault('INCORRECT_PARAMETERS');
}

function toNumber(given: unknown): number {
  const isNumeric = typeof given === 'string' ? given.trim() !== '' : ['number', 'boolean'].includes(typeof given);
  return isNumeric && Number.isFinite(Number(given)) ? Number(given) : incorrectParameters();
}

function toText(given: unknown): string {
  if (typeof given === 'string') return given;
  return typeof given === 'number' || typeof given === 'boolean' || Buffer.isBuffer(given)
    ? String(given)
    : incorrectParameters();
}

/** As lenient as Supervisor is. The kinds that only the cluster has are in rpc/supvisors/params.ts. */
export const CONVERTERS = {
  string: toText,
  bytes(given) {
    if (typeof given === 'string' || Buffer.isBuffer(given)) return Buffer.from(given);
    throw fault('INCORRECT_PARAMETERS', JSON.stringify(given));
  },
  int: (given) => Math.trunc(toNumber(given)),
  double: toNumber,
  boolean: Boolean,
  array: (given): readonly unknown[] => (Array.isArray(given) ? given : incorrectParameters()),
  strings: (given): readonly string[] => (Array.isArray(given) ? given : [given]).map(toText),
} satisfies Partial<Converters<ParamKind>>;

export function withConverter<Kind extends ParamKind>(
  param: Param<string, Kind>,
  converters: Converters<NoInfer<Kind>>,
): ParamWithConverter {
  const convert = converters[param.kind];
  return { ...param, convert: (given) => convert(given, param) };
}
