// Tells an action's flags from its operands, and refuses a flag that it lacks before it has done anything.
import { parseFlags, UnknownFlagError, type FlagTable, type FlagValues } from '../flags';
import type { Action, Controller } from './action';
import { FLAGS } from './command-line';
import { UsageError } from './failures';

type Arguments = { flags: FlagValues; operands: string[] } | 'help';

/** What a plug-in's own flags already mean, also when abbreviated, they go on meaning. */
function parseWithHelp(table: FlagTable, args: string[]): Arguments {
  if (Object.keys(table).some((name) => name.startsWith('help'))) return parseFlags(table, args);
  const parsed = parseFlags({ ...table, help: { short: 'h', yields: true, help: '' } }, args);
  return parsed.flags.help ? 'help' : parsed;
}

/** Supervisor allows a name that looks like a flag, and its client takes one with no `--` before it. */
function isName({ client }: Controller, word: string): Promise<boolean> {
  const [wanted] = word.split(':');
  return Promise.all([client.getAllProcessInfo(), client.getAllConfigInfo()]).then(
    (lists) => lists.flat().some(({ group, name }) => wanted === group || wanted === name),
    () => false,
  );
}

/** Words with one dash stay operands, as `tail -f` needs. */
async function withoutFlags(ctl: Controller, { checkedArguments = 0 }: Action, args: string[]): Promise<Arguments> {
  const end = args.slice(0, checkedArguments).indexOf('--');
  const checked = args.slice(0, end < 0 ? checkedArguments : end);
  if (checked.includes('--help') || args.join(' ') === '--help') return 'help';
  if (checked.includes('-h') && !(await isName(ctl, '-h'))) return 'help';
  for (const word of checked.filter((each) => each.startsWith('--'))) {
    const [flag = ''] = word.split('=');
    // Scripts have `start all --configuration FILE`, which Supervisor's client carries out without the option.
    if (Object.entries<FlagTable[string]>(FLAGS).some(([name, { value }]) => flag === `--${name}` && value)) {
      process.stderr.write(`Warning: ${flag} is no option here, since options go before the action\n`);
    } else if (!(await isName(ctl, word))) throw new UnknownFlagError(flag);
  }
  return { flags: {}, operands: args.filter((_, at) => at !== end) };
}

export async function readArguments(ctl: Controller, action: Action, args: string[]): Promise<Arguments> {
  try {
    return action.flags ? parseWithHelp(action.flags, args) : await withoutFlags(ctl, action, args);
  } catch (error) {
    if (!(error instanceof UnknownFlagError)) throw error;
    const { suggestionFor } = await import('./flag-suggestion');
    throw new UsageError([`Error: ${error.message}`, ...suggestionFor(ctl, action, error.flag)].join('\n'));
  }
}
