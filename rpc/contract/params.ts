// How a method declares its parameters. The server has a converter for each kind.

/** XML-RPC's types, as `system.methodSignature` names them. */
export type TypeName = 'string' | 'int' | 'double' | 'boolean' | 'array' | 'struct';

/** What a caller sends for each kind of parameter. */
export interface SentValues {
  string: string;
  /** Text, or base64 data. */
  bytes: string;
  int: number;
  double: number;
  boolean: boolean;
  array: readonly unknown[];
  strings: readonly string[];
  /** One of a list of words, in any case, or its code. */
  choice: string;
  /** Arguments for a command, quoted as in `command=`. */
  commandArguments: string;
  regex: string;
}

export type ParamKind = keyof SentValues;

export interface Param<Name extends string = string, Kind extends ParamKind = ParamKind> {
  readonly name: Name;
  readonly kind: Kind;
  readonly type: TypeName;
  readonly help: string;
  /** Makes it optional. */
  readonly fallback?: SentValues[Kind];
}

export interface ChoiceParam<Name extends string = string, Word extends string = string> extends Param<Name, 'choice'> {
  readonly words: readonly Word[];
  /** By default, a word's code is its index. */
  readonly codes?: readonly number[];
}

function declarer<Kind extends ParamKind>(kind: Kind, type: TypeName) {
  return <Name extends string>(name: Name, help: string): Param<Name, Kind> => ({ name, kind, type, help });
}

export const string = declarer('string', 'string');
export const bytes = declarer('bytes', 'string');
export const int = declarer('int', 'int');
export const double = declarer('double', 'double');
export const boolean = declarer('boolean', 'boolean');
export const array = declarer('array', 'array');
export const strings = declarer('strings', 'array');
export const commandArguments = declarer('commandArguments', 'string');
export const regex = declarer('regex', 'string');

export function choice<Name extends string, Word extends string>(
  name: Name,
  words: readonly Word[],
  codes?: readonly number[],
): ChoiceParam<Name, Word> {
  return { name, kind: 'choice', type: 'string', help: `One of ${words.join(', ')}, or its code.`, words, codes };
}

export function optional<Name extends string, Kind extends ParamKind>(
  param: Param<Name, Kind>,
  fallback: NoInfer<SentValues[Kind]>,
): Param<Name, Kind> & { readonly fallback: SentValues[Kind] } {
  return { ...param, fallback };
}
