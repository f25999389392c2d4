// Converters that need nothing from the system. Those that Supervisor has too use its error messages.
import { BadValue } from '../errors';
import { repr } from '../syntax/repr';
import type { Converter } from './key';

const INTEGER = /^\s*[-+]?\d+(_\d+)*\s*$/;
const BOOLEANS = new Map([
  ...['yes', 'true', 'on', '1'].map((word) => [word, true] as const),
  ...['no', 'false', 'off', '0'].map((word) => [word, false] as const),
]);
const SIZE_UNITS = new Map(Object.entries({ kb: 1024, mb: 1024 ** 2, gb: 1024 ** 3 }));

export const text = (value: string): string => value;

export const isInteger = (value: string): boolean => INTEGER.test(value);

export function integer(value: string): number {
  if (!isInteger(value)) throw new BadValue(`invalid literal for int() with base 10: ${repr(value)}`);
  // Adding zero turns -0 into 0.
  return Number(value.replaceAll('_', '')) + 0;
}

export function boolean(value: string): boolean {
  const result = BOOLEANS.get(value.toLowerCase());
  if (result === undefined) throw new BadValue(`not a valid boolean value: ${repr(value)}`);
  return result;
}

export function octal(value: string): number {
  const digits = /^\s*\+?(?:0o_?)?([0-7]+(?:_[0-7]+)*)\s*$/i.exec(value)?.[1];
  if (digits === undefined) throw new BadValue(`${value} can not be converted to an octal type`);
  return parseInt(digits.replaceAll('_', ''), 8);
}

export function byteSize(value: string): number {
  const lower = value.toLowerCase();
  const unit = SIZE_UNITS.get(lower.slice(-2));
  return unit ? integer(lower.slice(0, -2)) * unit : integer(lower);
}

/** Keeps empty items, as Supervisor does. */
export function commaList(value: string): readonly string[] {
  return value ? value.split(',').map((item) => item.trim()) : [];
}

/** Separated by commas or line ends. */
export function items(value: string): readonly string[] {
  return commaList(value.replaceAll('\n', ',')).filter(Boolean);
}

/** Separated by commas or any white space. */
export function words(value: string): readonly string[] {
  return value.split(/[\s,]+/).filter(Boolean);
}

export function exitCodes(value: string): readonly number[] {
  const codes = commaList(value).map((item) => (isInteger(item) ? integer(item) : -1));
  if (codes.some((code) => code < 0 || code > 255))
    throw new BadValue(`not a valid list of exit codes: ${repr(value)}`);
  return codes;
}

export function autorestart(value: string): 'always' | 'never' | 'unexpected' {
  const word = value.toLowerCase();
  if (word === 'unexpected') return word;
  if (!BOOLEANS.has(word)) throw new BadValue(`invalid 'autorestart' value ${repr(word)}`);
  return boolean(word) ? 'always' : 'never';
}

export function processName(value: string): string {
  const name = value.trim();
  const character = [' ', ':', '/'].find((forbidden) => name.includes(forbidden));
  if (character) {
    const message = `Invalid name: ${repr(value)} because of character: ${repr(character)}`;
    throw new BadValue(message, 'A name may not contain a space, a colon or a slash.');
  }
  return name;
}

export function portNumber(value: string): number {
  const port = integer(value);
  if (port < 1) throw new BadValue(`${port} is below lower bound (1)`);
  if (port > 65535) throw new BadValue(`${port} is above upper bound (65535)`);
  return port;
}

export function hostAndPort(value: string): { host: string; port: number } {
  const colon = value.lastIndexOf(':');
  if (colon < 0)
    return { host: '', port: saying(portNumber, (bad) => `not a valid port number: ${repr(bad)} `)(value, '') };
  if (colon === value.length - 1) throw new BadValue("no port number specified in ''");
  const host = value.slice(0, colon).toLowerCase();
  return { host: host === '*' ? '' : host.replace(/^\[(.*)\]$/, '$1'), port: portNumber(value.slice(colon + 1)) };
}

export function oneOf<const Word extends string>(...choices: Word[]): Converter<Word> {
  return (value) => {
    const choice = choices.find((word) => word === value.toLowerCase());
    if (!choice) throw new BadValue(`${repr(value)} is not one of ${choices.join(', ')}`);
    return choice;
  };
}

/** A number that may have a fraction. */
export function decimal(value: string): number {
  if (!/^(\d+(\.\d*)?|\.\d+)$/.test(value)) throw new BadValue(`${repr(value)} is not a number of zero or more`);
  return Number(value);
}

export function atLeast(least: number, convert: Converter<number>): Converter<number> {
  return (value, cwd) => {
    const number = convert(value, cwd);
    if (number < least) throw new BadValue(`${value} is below lower bound (${least})`);
    return number;
  };
}

/** The same converter with another message. */
export function saying<T>(convert: Converter<T>, message: (value: string) => string): Converter<T> {
  return (value, cwd) => {
    try {
      return convert(value, cwd);
    } catch (error) {
      throw error instanceof BadValue ? new BadValue(message(value)) : error;
    }
  };
}

/** An empty value counts as none, so that one section can undo a default. */
export function optional<T>(convert: Converter<T>): Converter<T | undefined> {
  return (value, cwd) => (value === '' ? undefined : convert(value, cwd));
}
