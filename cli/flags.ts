import parser from 'yargs-parser';

export interface Flag {
  readonly short?: string;
  /** What the value is called in help. Without it, the flag is a switch. */
  readonly value?: string;
  /** The value when none follows an `=`. The next word is then never taken for it. */
  readonly implied?: string;
  /** An abbreviation that also fits a flag without this mark means that flag, as it did before this one came. */
  readonly yields?: true;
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

export class UnknownFlagError extends FlagError {
  /** With its dashes, and without a value. */
  constructor(readonly flag: string) {
    super(`option ${flag} not recognized`);
  }
}

/** The parser's guesses are all off: every value and operand reaches the caller as it was written. */
const CONFIGURATION = {
  'camel-case-expansion': false,
  'dot-notation': false,
  'nargs-eats-options': true,
  'parse-numbers': false,
  'parse-positional-numbers': false,
  'strip-aliased': true,
};

interface Option extends Flag {
  readonly name: string;
  /** What the parser calls it. A plug-in may choose any name, and the parser gives meanings to `no-x`, `_` and others. */
  readonly key: string;
  /** The short form, if it is a letter. The parser takes any other character for the start of a value. */
  readonly letter: string | undefined;
}

const takesValue = (option: Option) => option.value !== undefined;

function optionsOf(table: FlagTable): Option[] {
  return Object.entries(table).map(([name, flag], index, entries) => {
    const ownsShort = entries.findIndex(([, other]) => other.short === flag.short) === index;
    const letter = ownsShort && /^[A-Za-z]$/.test(flag.short ?? '') ? flag.short : undefined;
    return { ...flag, name, key: `flag${index}`, letter };
  });
}

/** As getopt does, accepts any beginning of a name that no other shares. `_` and `-` are interchangeable. */
function longOption(options: readonly Option[], written: string): Option {
  const dashed = (name: string) => name.replaceAll('_', '-');
  const matches = options.filter(({ name }) => dashed(name).startsWith(dashed(written)));
  const [older, ...others] = matches.filter(({ yields }) => !yields);
  const whole =
    matches.find(({ name }) => name === written) ?? matches.find(({ name }) => name.length === written.length);
  if (matches[0] === undefined) throw new UnknownFlagError(`--${written}`);
  if (!whole && older && others.length === 0) return older;
  if (!whole && matches.length > 1) throw new FlagError(`option --${written} not a unique prefix`);
  return whole ?? matches[0];
}

/** A word that begins with flags, in a spelling that the parser knows. */
interface Respelled {
  readonly word: string;
  /** The flag as it was written, if the next word is its value. */
  readonly needsValue?: string;
  /** The end of the original word, as a word of its own. */
  readonly rest?: string;
}

/** Completes a prefix, such as `--conf`. */
function respellLong(options: readonly Option[], word: string): Respelled {
  const [written = '', ...value] = word.split('=');
  const option = longOption(options, written.slice(2));
  if (value.length > 0 && !takesValue(option)) throw new FlagError(`option ${written} must not have an argument`);
  if (value.length === 0 && option.implied !== undefined) value.push(option.implied);
  const needsValue = value.length === 0 && takesValue(option) ? written : undefined;
  return { word: [`--${option.key}`, ...value].join('='), needsValue };
}

/** Splits off a value that is attached, as in `-c/etc/x`. */
function respellShort(options: readonly Option[], word: string): Respelled {
  const isSwitch = (letter?: string) => options.some((each) => each.letter === letter && !takesValue(each));
  const isLetter = (letter = '') => options.some((each) => each.letter === letter);
  let last = 1;
  while (isSwitch(word[last]) && isLetter(word[last + 1])) last++;
  const [written, rest] = [`-${word.charAt(last)}`, word.slice(last + 1)];
  const option = options.find(({ short }) => short === word[last]);
  if (!option) throw new UnknownFlagError(written);
  const respelled = option.letter ? word.slice(0, last + 1) : `--${option.key}`;
  if (takesValue(option)) return { word: respelled, needsValue: written, rest: rest || undefined };
  return { word: respelled, rest: rest ? `-${rest}` : undefined };
}

/** Adds what yargs' parser lacks: two of getopt's spellings, which scripts use, and Supervisor's `-?` and messages. */
function respell(options: readonly Option[], argv: readonly string[], stopAtOperand: boolean): string[] {
  const words = [...argv];
  const hasHelp = options.some(({ name }) => name === 'help') && !options.some(({ short }) => short === '?');
  for (let at = 0; at < words.length && words[at] !== '--'; at++) {
    const given = words[at] === '-?' && hasHelp ? '--help' : (words[at] ?? '');
    if (!/^-./s.test(given)) {
      if (stopAtOperand) break;
      continue;
    }
    const { word, needsValue, rest } = (given.startsWith('--') ? respellLong : respellShort)(options, given);
    words.splice(at, 1, word, ...(rest === undefined ? [] : [rest]));
    if (needsValue && ++at === words.length) throw new FlagError(`option ${needsValue} requires argument`);
  }
  return words;
}

/** Uses yargs' parser alone, since loading the rest of yargs would double the time of a short command. */
export function parseFlags<Table extends FlagTable>(
  table: Table,
  argv: readonly string[],
  { stopAtOperand = false } = {},
): { flags: FlagValues<Table>; operands: string[] } {
  const options = optionsOf(table);
  const parsed = parser(respell(options, argv, stopAtOperand), {
    alias: Object.fromEntries(options.flatMap(({ key, letter }) => (letter ? [[key, letter]] : []))),
    // A count of values, unlike the types `boolean` and `array`, never depends on what the next word looks like.
    narg: Object.fromEntries(options.map((option) => [option.key, takesValue(option) ? 1 : 0])),
    configuration: { ...CONFIGURATION, 'halt-at-non-option': stopAtOperand },
  });
  const flags: object = Object.fromEntries(
    options
      // A flag named `constructor` that was not given must not read as the member that every object inherits.
      .filter(({ name, key }) => key in parsed || name in Object.prototype)
      .map(({ name, key, repeats }) => {
        const given = key in parsed ? [parsed[key] as unknown].flat() : undefined;
        return [name, repeats ? given : given?.at(-1)];
      }),
  );
  return { flags, operands: parsed._.map(String) };
}
