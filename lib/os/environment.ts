// The environment that we were started with, which is the one that configs refer to and programs inherit. It differs
// from process.env: the launcher (launcher/environment.c) hides what would act on Node, and Node damages bytes that are
// not UTF-8.
import { fromBlock, mayHaveLostBytes, toBytes } from './bytes';
import { readFileSync } from './fs';

export type Environment = ReadonlyMap<string, string>;

/** Followed by a NAME, it names the variable that holds `NAME=value` to put back, or a bare `NAME` if it was not set. */
const ORIGINAL_PREFIX = 'SUPERVISORD_TS_ORIGINAL_';

function split(entry: string): [name: string, value: string | undefined] {
  const equals = entry.indexOf('=');
  return equals < 0 ? [entry, undefined] : [entry.slice(0, equals), entry.slice(equals + 1)];
}

/** Undoes the launcher's changes to a list of `NAME=value`. Of two with one name, the first counts, as for getenv. */
export function originalEnvironment(entries: readonly string[]): Map<string, string> {
  const variables = new Map<string, string>();
  const originals: string[] = [];
  for (const [name, value] of entries.map(split)) {
    if (value === undefined || variables.has(name)) continue;
    if (name.startsWith(ORIGINAL_PREFIX)) originals.push(value);
    else variables.set(name, value);
  }
  for (const [name, value] of originals.map(split)) {
    if (value === undefined) variables.delete(name);
    else variables.set(name, value);
  }
  return variables;
}

/** Kept, since a process that has changed its user may no longer read it. */
let exact: string[] | undefined;

function withLostBytes(entries: string[]): string[] {
  try {
    exact ??= fromBlock(readFileSync('/proc/self/environ'));
    const byDamaged = new Map(exact.map((entry) => [toBytes(entry).toString(), entry]));
    return entries.map((entry) => byDamaged.get(entry) ?? entry);
  } catch {
    return entries;
  }
}

/** Needs no addon. A variable whose name is not UTF-8 is left out; programs still inherit it. */
export function inheritedEnvironment(): Map<string, string> {
  const entries = Object.entries(process.env).map(([name, value = '']) => `${name}=${value}`);
  return originalEnvironment(entries.some(mayHaveLostBytes) ? withLostBytes(entries) : entries);
}

export function inheritedVariable(name: string): string | undefined {
  const visible = process.env[name];
  const isIntact = process.env[ORIGINAL_PREFIX + name] === undefined && !mayHaveLostBytes(visible ?? '');
  return isIntact ? visible : inheritedEnvironment().get(name);
}

/** Changes what counts as inherited. */
export function setInheritedVariable(name: string, value: string | undefined): void {
  Reflect.deleteProperty(process.env, ORIGINAL_PREFIX + name);
  if (value === undefined) Reflect.deleteProperty(process.env, name);
  else process.env[name] = value;
}

/** For a variable that one of our processes sets for the next. Programs do not inherit it once it is taken. */
export function takeVariable(name: string): string | undefined {
  const value = process.env[name];
  setInheritedVariable(name, undefined);
  return value;
}
