import { closest, distance } from 'fastest-levenshtein';
import { BadValue } from '../../../config/errors';
import type { Key, KeyTable, ValueOf } from '../../../config/keys/key';
import type { PluginSettings } from '../../../config/settings';
import { NEEDLESS_KEYS, OLDER_NAMES } from './other-keys';

export type Options<Table extends KeyTable> = { readonly [Name in keyof Table]: ValueOf<Table[Name]> };

export interface Notice {
  readonly level: 'info' | 'warn';
  readonly message: string;
}

/** Runs `work`, and puts the option's name before the message of any BadValue. */
export function namingOption<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof BadValue ? new BadValue(`${name}: ${error.message}`) : error;
  }
}

/** Throws a BadValue that names the option as it was written. */
export function readOptions<Table extends KeyTable>({ options }: PluginSettings, table: Table): Options<Table> {
  const read = ([name, key]: [string, Key]) => {
    const older = [...options.keys()].find((written) => OLDER_NAMES.get(written) === name);
    const written = options.has(name) ? name : (older ?? name);
    const value = options.get(written) ?? key.default;
    return [name, value === undefined ? undefined : namingOption(written, () => key.convert(value, process.cwd()))];
  };
  return Object.fromEntries(Object.entries(table).map(read)) as Options<Table>;
}

/** About the options that will have no effect. */
export function optionNotices({ name, options, location }: PluginSettings, known: readonly string[]): Notice[] {
  const unused = [...options.keys()].filter((key) => !known.includes(key) && !OLDER_NAMES.has(key));
  return unused.map((key): Notice => {
    const reason = NEEDLESS_KEYS.get(key);
    if (reason) return { level: 'info', message: `For [rpcinterface:${name}], ${key} is not needed: ${reason}` };
    // If a line lacks its =, the key runs up to some later colon and may include a password, so only one word is shown.
    const shown = key.replace(/\s.*/s, ' ...').slice(0, 60);
    const nearest = closest(shown, known);
    const suggestion = distance(shown, nearest) <= 3 ? `. Did you mean ${nearest}?` : '';
    const message = `For [rpcinterface:${name}], unknown key ${shown} is ignored (${location})${suggestion}`;
    return { level: 'warn', message };
  });
}
