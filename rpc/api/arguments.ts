// From named arguments to the positional ones of a method's row.
import { errorMessage } from '../../lib/os/errors';
import { fault } from '../contract/faults';
import { array, optional, type Param, type TypeName } from '../contract/params';
import type { Method } from '../methods/method';

export type NamedArguments = ReadonlyMap<string, unknown>;

const UNDECLARED = [optional(array('params', 'The arguments, in order.'), [])];

/** Stricter than XML-RPC, where the string "false" is true. */
const TYPES: Record<TypeName, readonly [description: string, fits: (value: unknown) => boolean]> = {
  string: ['a string', (value) => typeof value === 'string' || typeof value === 'number'],
  int: ['an integer', Number.isInteger],
  double: ['a number', Number.isFinite],
  boolean: ['true or false', (value) => typeof value === 'boolean'],
  array: ['an array', Array.isArray],
  struct: ['an object', isObject],
};

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function parseJson(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw fault('INCORRECT_PARAMETERS', `${what} is not valid JSON: ${errorMessage(error)}`);
  }
}

/** A plug-in's method that declares no parameters takes them as one list. */
export function namedParams(method: Method): readonly Param[] {
  return method.params ?? UNDECLARED;
}

export function fromBody(body: Buffer): NamedArguments {
  const parsed = body.length === 0 ? {} : parseJson(body.toString(), 'the body');
  if (!isObject(parsed)) throw fault('INCORRECT_PARAMETERS', 'the body must be a JSON object of named parameters');
  return new Map(Object.entries(parsed));
}

/** A string parameter is taken literally, and any other is parsed as JSON. */
export function fromQuery(method: Method, query: URLSearchParams): NamedArguments {
  const isJson = (name: string) => namedParams(method).some((param) => param.name === name && param.type !== 'string');
  return new Map([...query].map(([name, text]) => [name, isJson(name) ? parseJson(text, name) : text]));
}

export function toPositional(method: Method, given: NamedArguments): readonly unknown[] {
  const params = namedParams(method);
  const names = params.map(({ name }) => name);
  for (const name of given.keys()) {
    if (names.includes(name)) continue;
    const known = names.join(', ') || 'none';
    throw fault('INCORRECT_PARAMETERS', `there is no parameter ${name.slice(0, 100)}; the method takes ${known}`);
  }
  const values = params.map(({ name, type, fallback }) => {
    const value = given.get(name) ?? undefined;
    if (value === undefined && fallback === undefined) throw fault('INCORRECT_PARAMETERS', `${name} is missing`);
    const [description, fits] = TYPES[type];
    if (value !== undefined && !fits(value)) throw fault('INCORRECT_PARAMETERS', `${name} must be ${description}`);
    return value;
  });
  return method.params ? values : ((values[0] ?? []) as unknown[]);
}
