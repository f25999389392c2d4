import { errorMessage } from '../../os/errors';
import { ConfigError } from '../errors';
import { repr } from './repr';
import { ENCODING_HINT, UNREADABLE } from './text-file';

/** Members are located only down to this depth, since no setting is nested deeper. */
const DEEPEST = 3;
const SYNTAX_HINT = 'JSON needs double quotes around names and text, and allows no comments or trailing commas.';

export type JsonObject = Readonly<Record<string, unknown>>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Whether more text could still make it valid. */
function isValidSoFar(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch (error) {
    const position = /at position (\d+)/.exec(errorMessage(error))?.[1];
    return errorMessage(error).startsWith('Unexpected end') || Number(position) === text.length;
  }
}

/** V8's messages do not always give a position, and they quote the text, which may hold a password. */
function errorOffset(text: string): number {
  let [good, bad] = [0, text.length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >>> 1;
    if (isValidSoFar(text.slice(0, middle))) good = middle;
    else bad = middle;
  }
  return good;
}

/** Throws a ConfigError. */
export function parseJsonObject({ text, file }: { text: string; file: string }): JsonObject {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    const offset = errorOffset(text);
    const found = text.charAt(offset);
    const what = found === UNREADABLE ? 'text that is not UTF-8' : `unexpected ${found ? repr(found) : 'end'}`;
    const line = text.slice(0, offset).split('\n').length;
    const hint = found === UNREADABLE ? ENCODING_HINT : SYNTAX_HINT;
    throw new ConfigError([{ message: `${file} is not valid JSON: ${what}`, file, line, hint }]);
  }
  if (!isJsonObject(value)) throw new ConfigError([{ message: `${file} does not hold a JSON object`, file }]);
  return value;
}

/** Each member of valid JSON, with the names that lead to it. Unlike JSON.parse, this sees a name given twice. */
export function* members(text: string): Generator<{ path: string[]; line: number }> {
  const path: string[] = [];
  let line = 1;
  let lastString = '';
  for (const [token] of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[{}:\n]/g)) {
    if (token === '\n') line++;
    else if (token === '{') path.push('');
    else if (token === '}') path.pop();
    else if (token !== ':') lastString = token;
    else {
      path[path.length - 1] = JSON.parse(lastString) as string;
      if (path.length <= DEEPEST) yield { path: [...path], line };
    }
  }
}
