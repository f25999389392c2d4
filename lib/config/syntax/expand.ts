// Python's `text % names`, and `%(ENV_X:-fallback)s`.
import { byText } from '../compare';
import { BadValue } from '../errors';
import { repr } from './repr';

type Value = string | number;

/** The names that a value may use. Earlier layers hide later ones. */
export type Scope = readonly ReadonlyMap<string, Value>[];

const SPECIFIER = /%(?:\(((?:[^()]|\([^()]*\))*)\))?([-+ #0]*)(\d*)(?:\.(\d*))?[hlL]?(.?)/gsu;
const WIDEST = 4096;
const PERCENT_HINT = 'Write %% for a percent sign, and end a name with its type, as in %(program_name)s.';
const RADIXES = new Map(Object.entries({ d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 }));

export function environmentLayer(variables: Iterable<readonly [string, string | undefined]>): Map<string, string> {
  return new Map(Array.from(variables, ([name, value]) => [`ENV_${name}`, value ?? '']));
}

function lookUp(name: string, scope: Scope): Value | undefined {
  const found = scope.find((layer) => layer.has(name))?.get(name);
  const split = name.indexOf(':-');
  if (found !== undefined || split < 0 || !name.startsWith('ENV_')) return found;
  // As in the shell, an empty variable counts as unset.
  return lookUp(name.slice(0, split), scope) || name.slice(split + 2);
}

function digitsOf(magnitude: number, type: string, precision: number | undefined): string {
  const radix = RADIXES.get(type);
  if (radix) return magnitude.toString(radix).padStart(precision ?? 0, '0');
  const places = Math.min(precision ?? 6, 100);
  if (/f/i.test(type)) return magnitude.toFixed(places);
  return /e/i.test(type) ? magnitude.toExponential(places).replace(/\+(\d)$/, '+0$1') : String(magnitude);
}

function formatNumber(value: number, type: string, flags: string, width: number, precision?: number): string {
  const sign = value < 0 ? '-' : (['+', ' '].find((flag) => flags.includes(flag)) ?? '');
  const prefix = sign + (flags.includes('#') && /[ox]/i.test(type) ? `0${type}` : '');
  const zeroed = flags.includes('0') && !flags.includes('-') ? width - prefix.length : 0;
  const text = prefix + digitsOf(Math.abs(value), type, precision).padStart(zeroed, '0');
  return /[A-Z]/.test(type) ? text.toUpperCase() : text;
}

/** Throws a BadValue. `onBareSpecifier` is called for a `%s` with no name, which Supervisor lets through. */
export function expand(text: string, scope: Scope, label: string, onBareSpecifier?: () => void): string {
  if (!text.includes('%')) return text;
  const subject = () => `Format string ${repr(text)} for ${repr(label)}`;
  const malformed = (why: string) => new BadValue(`${subject()} is badly formatted: ${why}`, PERCENT_HINT);
  const unknown = (name: string) => {
    const names = [...new Set(scope.flatMap((layer) => [...layer.keys()]))].sort(byText).join(', ');
    return new BadValue(
      `${subject()} contains names (${repr(name)}) which cannot be expanded. Available names: ${names}`,
      name.startsWith('ENV_') ? `Set that variable, or give a fallback: %(${name}:-value)s.` : PERCENT_HINT,
    );
  };
  let used = false;

  function replace(match: RegExpExecArray): string {
    const [whole, name, flags = '', widthText, precisionText, type = ''] = match;
    if (whole === '%%') return '%';
    if (whole === '%(') throw malformed('incomplete format key');
    const value = name === undefined ? undefined : lookUp(name, scope);
    if (name !== undefined && value === undefined) throw unknown(name);
    if (!type) throw malformed('incomplete format');
    if (name === undefined && used) throw malformed('not enough arguments for format string');
    used = true;
    if (!/[sracdiuoxXeEfFgG]/.test(type)) {
      const code = type.charCodeAt(0).toString(16);
      const index = match.index + whole.length - 1;
      throw malformed(
        `unsupported format character '${/[ -~]/.test(type) ? type : '?'}' (0x${code}) at index ${index}`,
      );
    }
    const width = Number(widthText);
    const precision = precisionText === undefined ? undefined : Number(precisionText);
    if (Math.max(width, precision ?? 0) > WIDEST) throw malformed('width too big');
    const pad = (field: string) => (flags.includes('-') ? field.padEnd(width) : field.padStart(width));

    if (/[sra]/.test(type)) {
      if (value !== undefined) {
        return pad((type === 's' || typeof value === 'number' ? String(value) : repr(value)).slice(0, precision));
      }
      onBareSpecifier?.();
      return whole;
    }
    if (type === 'c') {
      if (typeof value === 'number') return pad(String.fromCharCode(value));
      if (value?.length === 1) return pad(value);
      throw malformed('%c requires int or char');
    }
    if (typeof value === 'number') return pad(formatNumber(value, type, flags, width, precision));
    const given = value === undefined ? 'dict' : 'str';
    if (!RADIXES.has(type)) throw malformed(`must be real number, not ${given}`);
    throw malformed(
      `%${type} format: ${/[diu]/.test(type) ? 'a real number' : 'an integer'} is required, not ${given}`,
    );
  }

  let result = '';
  let copied = 0;
  for (const match of text.matchAll(SPECIFIER)) {
    result += text.slice(copied, match.index) + replace(match);
    copied = match.index + match[0].length;
  }
  return result + text.slice(copied);
}
