import { formatUsage, type Usage } from '../usage';
import { FLAGS } from './command-line';

const EXAMPLES: [string, string][] = [
  ['$0 -c /etc/supervisord.conf', 'Start in the background'],
  ['$0 -n -c app.conf', 'Stay in the foreground, as in a container'],
  ['$0 --check -c app.conf', 'Find the mistakes in a config'],
  ['$0 -n -c dev.conf --autoreload web', 'Restart web whenever its files change'],
];

export const USAGE: Usage = {
  command: 'supervisord',
  synopsis: 'Usage: $0 [options]\n\nRuns the programs in a config file, and keeps them running.',
  flags: FLAGS,
  examples: EXAMPLES,
  note: 'Long options can be written with _ in place of -, and shortened while they stay unambiguous.',
};

export const helpText = (): Promise<string> => formatUsage(USAGE);
