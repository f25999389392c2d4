import parser from 'yargs-parser';

export interface Flag {
  readonly short?: string;
  /** What the value is called in help. Without it, the flag is a switch. */
  readonly value?: string;
  /** Each use adds a value to a list. Otherwise the last one counts. */
  readonly repeats?: true;
  readonly help: string;
}

/** By long name, without the dashes. */
export type FlagTable = Readonly<Record<string, Flag>>;

export type FlagValues<Table extends FlagTable = FlagTable> = {
  readonly [Name in keyof Table]?: FlagValue<Table[Name]>;
};
type FlagValue<F extends Flag> = F extends { repeats: true }
  ? string[]
  : F extends { value: string }
    ? string
    : 'value' extends keyof F
      ? string | true
      : true;

export class FlagError extends Error {}

const CONFIGURATION = {
  'camel-case-expansion': false,
  'dot-notation': false,
  'nargs-eats-options': true,
  'parse-numbers': false,
};

/** As getopt does, accepts any beginning of a name that no other shares. */
function longName(table: FlagTable, written: string): string {
  const start = written.replaceAll('_', '-');
  const names = Object.hasOwn(table, start) ? [start] : Object.keys(table).filter((name) => name.startsWith(start));
  if (names[0] === undefined) throw new FlagError(`option --${written} not recognized`);
  if (names.length > 1) throw new FlagError(`option --${written} not a unique prefix`);
  return names[0];
}

/** The first flag in a word, and the rest of the word if there is any. */
function firstFlag(table: FlagTable, word: string): [name: string, written: string, rest: string | undefined] {
  const [, long, value] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
  if (long !== undefined) return [longName(table, long), `--${long}`, value];
  const written = word.slice(0, 2);
  const name = Object.keys(table).find((each) => table[each]?.short === word[1]);
  if (name === undefined) throw new FlagError(`option ${written} not recognized`);
  return [name, written, word.slice(2) || undefined];
}

/**
 * yargs' parser, alone, since the rest of yargs would double the time of a short command. It lacks getopt's spellings
 * (`-c/etc/x`, `--conf x`), which scripts use, so flags are spelled out for it first.
 */
export function parseFlags<Table extends FlagTable>(
  table: Table,
  argv: readonly string[],
  options: { stopAtOperand?: boolean } = {},
): { flags: FlagValues<Table>; operands: string[] } {
  const words = [...argv];
  const spelled: string[] = [];
  const operands: string[] = [];
  for (let word = words.shift(); word !== undefined && word !== '--'; word = words.shift()) {
    if (!/^-./s.test(word)) {
      operands.push(word);
      if (options.stopAtOperand) break;
      continue;
    }
    const [name, written, rest] = firstFlag(table, word);
    spelled.push(`--${name}`);
    if (table[name]?.value !== undefined) {
      const value = rest ?? words.shift();
      if (value === undefined) throw new FlagError(`option ${written} requires argument`);
      spelled.push(value);
    } else if (rest !== undefined) {
      if (word.startsWith('--')) throw new FlagError(`option ${written} must not have an argument`);
      words.unshift(`-${rest}`);
    }
  }
  const narg = Object.fromEntries(Object.entries(table).map(([name, flag]) => [name, flag.value ? 1 : 0]));
  const parsed = spelled.length === 0 ? {} : parser(spelled, { narg, configuration: CONFIGURATION });
  const flags: object = Object.fromEntries(
    Object.entries<unknown>(parsed).map(([name, given]) => [
      name,
      table[name]?.repeats ? [given].flat() : [given].flat().at(-1),
    ]),
  );
  return { flags, operands: [...operands, ...words] };
}
