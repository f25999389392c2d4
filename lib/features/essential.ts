// essential=true. Only an end that nobody asked for counts: stop, restart, update and reload all lead to STOPPED.
import { changesOf } from '../changes/changes';
import { shellCode } from '../os/exit-status';
import type { ManagedProcess } from '../process/managed-process';
import type { ProcessRecord } from '../process/phases';
import type { Feature } from '../supervisor/feature';
import type { Supervisor } from '../supervisor/supervisor';
import { whilePresent } from './support/each-process';

const hasEnded = ({ record }: ManagedProcess) => ['exited', 'fatal'].includes(record.phase.kind);

/** As a shell would report it, but never 0 for a program that did not get going. */
function codeOf({ phase, lastExit, startTime, stopTime }: ProcessRecord): number {
  const code = lastExit ? shellCode(lastExit) : 0;
  if (phase.kind === 'exited') return code;
  const lastStartSpawned = stopTime >= startTime;
  return lastStartSpawned && code !== 0 ? code : 1;
}

export function shutDownAfter(supervisor: Supervisor, process: ManagedProcess, code: number): void {
  if (supervisor.shuttingDown) return;
  const message = `shutting down with exit code ${code}: ${process.fullName} is essential, and has ended`;
  supervisor.log.write(code === 0 ? 'info' : 'critical', message);
  supervisor.resources.requestShutdown(code);
}

export function attach(supervisor: Supervisor): Feature {
  function judge(process: ManagedProcess): void {
    if (process.settings.essential && hasEnded(process)) shutDownAfter(supervisor, process, codeOf(process.record));
  }

  whilePresent(
    supervisor,
    (settings) => settings.essential,
    (process) =>
      process.watch(() => {
        // An apply that has broken it gets the chance to roll back.
        if (hasEnded(process)) changesOf(supervisor).whenFree(process, 'essential', judge);
      }),
  );
  return {};
}
