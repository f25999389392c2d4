import yargs from 'yargs/yargs';
import { SUPERVISOR_VERSION, VERSION } from '../lib/os/installation';
import type { FlagTable } from './flags';
import type { Action } from './supervisorctl/action';

export interface Usage {
  readonly command: string;
  /** In these texts, $0 stands for the command. */
  readonly synopsis: string;
  readonly actions?: readonly Omit<Action, 'run'>[];
  readonly flags: FlagTable;
  readonly examples: [commandLine: string, effect: string][];
  readonly note: string;
}

export function formatUsage({ command, synopsis, actions = [], flags, examples, note }: Usage): Promise<string> {
  const help = yargs([])
    .scriptName(command)
    .detectLocale(false)
    .help(false)
    .version(false)
    .updateStrings({ 'Commands:': 'Actions:' })
    .wrap(Math.min(process.stdout.columns || 100, 100))
    .usage(synopsis)
    .example(examples)
    .epilogue(note)
    .epilogue(`supervisord-ts ${VERSION}, standing in for Supervisor ${SUPERVISOR_VERSION}`);
  for (const { name, summary } of actions) help.command(name, summary);
  for (const [name, flag] of Object.entries(flags)) {
    const value = flag.implied === undefined ? flag.value : `[=${flag.value ?? ''}]`;
    help.option(name, { alias: flag.short, describe: value ? `${value}: ${flag.help}` : flag.help });
  }
  return help.getHelp();
}
