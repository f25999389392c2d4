import yargs from 'yargs/yargs';
import { SUPERVISOR_VERSION, VERSION } from '../../lib/os/installation';
import type { FlagTable } from '../supervisorctl/action';
import { FLAGS } from './command-line';

const EXAMPLES: [string, string][] = [
  ['$0 -c /etc/supervisord.conf', 'Start in the background'],
  ['$0 -n -c app.conf', 'Stay in the foreground, as in a container'],
  ['$0 --check -c app.conf', 'Find the mistakes in a config'],
  ['$0 -n -c dev.conf --autoreload web', 'Restart web whenever its files change'],
];

export function helpText(): Promise<string> {
  const help = yargs([])
    .scriptName('supervisord')
    .detectLocale(false)
    .help(false)
    .version(false)
    .wrap(Math.min(process.stdout.columns || 100, 100))
    .usage('Usage: $0 [options]\n\nRuns the programs in a config file, and keeps them running.')
    .example(EXAMPLES)
    .epilogue('Long options can be written with _ in place of -, and shortened while they stay unambiguous.')
    .epilogue(`supervisord-ts ${VERSION}, standing in for Supervisor ${SUPERVISOR_VERSION}`);
  for (const [name, flag] of Object.entries(FLAGS as FlagTable)) {
    help.option(name, { alias: flag.short, describe: flag.value ? `${flag.value}: ${flag.help}` : flag.help });
  }
  return help.getHelp();
}
