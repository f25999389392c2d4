import { describeExit } from '../lib/os/exit-status';
import type { ManagedProcess } from '../lib/process/managed-process';
import type { Supervisor } from '../lib/supervisor/supervisor';
import type { ProcessDetails } from './contract/schemas/extended';
import { processInfo } from './process-info';

export function processDetails(supervisor: Supervisor, process: ManagedProcess): ProcessDetails {
  const { spawns, lastExit } = process.record;
  return {
    ...processInfo(process, supervisor.clock.wallTime()),
    program: process.settings.programName,
    restarts: Math.max(spawns - 1, 0),
    last_exit: lastExit ? describeExit(lastExit) : '',
    stoppable: process.isStoppable,
    healthy:
      process.state === 'RUNNING' && supervisor.hooks.every((hooks) => hooks.healthProblem?.(process) === undefined),
  };
}
