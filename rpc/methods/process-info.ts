import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { processInfo } from '../process-info';
import { method } from './method';
import { byText, PROCESS_NAME, processNamed } from './names';

export function processesByName({ processes }: Supervisor): ManagedProcess[] {
  return processes.sort(
    ({ settings: a }, { settings: b }) => byText(a.groupName, b.groupName) || byText(a.name, b.name),
  );
}

export const PROCESS_INFO_METHODS = [
  method({
    name: 'getProcessInfo',
    help:
      'A struct of name, group, description, start, stop, now, state, statename, spawnerr, exitstatus, logfile, ' +
      'stdout_logfile, stderr_logfile and pid.',
    params: [PROCESS_NAME],
    returns: 'struct',
    changes: false,
    run: ({ supervisor }, name) => processInfo(processNamed(supervisor, name), supervisor.clock.wallTime()),
  }),
  method({
    name: 'getAllProcessInfo',
    help: 'The struct of getProcessInfo for every process, sorted by group and name.',
    params: [],
    returns: 'array',
    changes: false,
    run({ supervisor }) {
      const wallTime = supervisor.clock.wallTime();
      return processesByName(supervisor).map((process) => processInfo(process, wallTime));
    },
  }),
];
