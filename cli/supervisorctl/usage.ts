import yargs from 'yargs/yargs';
import { SUPERVISOR_VERSION, VERSION } from '../../lib/os/installation';
import type { ActionSet, FlagTable } from './action';
import { DEFAULT_SET } from './actions/table';
import { FLAGS } from './command-line';

export { SUPERVISOR_VERSION };

const EXAMPLES: [string, string][] = [
  ['$0 status', 'Show every process'],
  ["$0 restart web 'workers:*'", 'Restart a process and a group'],
  ['$0 tail -f web stderr', 'Follow a log'],
  ['$0 update', 'Apply changes to the config'],
  ['$0 -s unix:///run/app.sock', 'Open the shell on another daemon'],
];

export function helpText(executable: string, extras: readonly ActionSet[]): Promise<string> {
  const help = yargs([])
    .scriptName(executable)
    .detectLocale(false)
    .help(false)
    .version(false)
    .updateStrings({ 'Commands:': 'Actions:' })
    .wrap(Math.min(process.stdout.columns || 100, 100))
    .usage('Usage: $0 [options] [action [arguments]]')
    .usage(`\nControls the processes of a supervisord. Without an action, opens a shell.`)
    .example(EXAMPLES)
    .epilogue("'$0 help ACTION' says more about an action.")
    .epilogue(`supervisord-ts ${VERSION}, standing in for Supervisor ${SUPERVISOR_VERSION}`);
  for (const { name, summary } of [DEFAULT_SET, ...extras].flatMap(({ actions }) => actions))
    help.command(name, summary);
  for (const [name, flag] of Object.entries(FLAGS as FlagTable)) {
    help.option(name, { alias: flag.short, describe: flag.value ? `${flag.value}: ${flag.help}` : flag.help });
  }
  return help.getHelp();
}
