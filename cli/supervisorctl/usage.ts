import { formatUsage, type Usage } from '../usage';
import type { ActionSet } from './action';
import { DEFAULT_SET } from './actions/table';
import { FLAGS } from './command-line';

export { SUPERVISOR_VERSION } from '../../lib/os/installation';

const EXAMPLES: [string, string][] = [
  ['$0 status', 'Show every process'],
  ["$0 restart web 'workers:*'", 'Restart a process and a group'],
  ['$0 tail -f web stderr', 'Follow a log'],
  ['$0 plan', 'Show what has changed in the config'],
  ['$0 apply', 'Put that into effect, or roll it back'],
  ['$0 -s unix:///run/app.sock', 'Open the shell on another daemon'],
];

export function usageOf(executable: string, extras: readonly ActionSet[]): Usage {
  return {
    command: executable,
    synopsis:
      'Usage: $0 [options] [action [arguments]]\n\nControls the processes of a supervisord. Without an action, opens a shell.',
    actions: [DEFAULT_SET, ...extras].flatMap(({ actions }) => actions),
    flags: FLAGS,
    examples: EXAMPLES,
    note: "'$0 help ACTION' says more about an action.",
  };
}

export const helpText = (executable: string, extras: readonly ActionSet[]): Promise<string> =>
  formatUsage(usageOf(executable, extras));
