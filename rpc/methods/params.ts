import { fault } from '../faults';
import type { TypeName } from './method';

export interface Param<Value = unknown> {
  readonly name: string;
  readonly type: TypeName;
  readonly help: string;
  /** Makes it optional. */
  readonly fallback?: Value;
  /** As lenient as Supervisor is. Throws INCORRECT_PARAMETERS. */
  readonly convert: (given: unknown) => Value;
}

function refuse(): never {
  throw fault('INCORRECT_PARAMETERS');
}

function kind<Value>(type: TypeName, convert: (given: unknown) => Value) {
  return (name: string, help: string, fallback?: Value): Param<Value> => ({ name, type, help, fallback, convert });
}

function toNumber(given: unknown): number {
  const isNumeric = typeof given === 'string' ? given.trim() !== '' : ['number', 'boolean'].includes(typeof given);
  return isNumeric && Number.isFinite(Number(given)) ? Number(given) : refuse();
}

export const string = kind('string', (given) => {
  if (typeof given === 'string') return given;
  return typeof given === 'number' || typeof given === 'boolean' || Buffer.isBuffer(given) ? String(given) : refuse();
});

/** A string, as UTF-8, or base64 data as it is. */
export const bytes = kind('string', (given) => {
  if (typeof given === 'string' || Buffer.isBuffer(given)) return Buffer.from(given);
  throw fault('INCORRECT_PARAMETERS', JSON.stringify(given));
});

export const int = kind('int', (given) => Math.trunc(toNumber(given)));

export const double = kind('double', toNumber);

export const boolean = kind('boolean', Boolean);

export const array = kind('array', (given): readonly unknown[] => (Array.isArray(given) ? given : refuse()));
