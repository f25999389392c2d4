// Stopping as the RPC interface means it: with its faults, and its waiting.
import { changesOf } from '../../lib/changes/changes';
import { Scope } from '../../lib/changes/scope';
import { every } from '../../lib/os/clock';
import type { ProcessGroup } from '../../lib/process/group';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { fault } from '../contract/faults';
import { applyToEach, type CommandResult } from './commands';

const STOP_REPORT_MILLISECONDS = 2000;

/** A change that has stopped it would start it again, so there is a start to call off. */
const isStoppable = (supervisor: Supervisor, process: ManagedProcess) =>
  process.isStoppable || changesOf(supervisor).marks.has('restarting', process);

/** Like `stopEach`, it is for a change that has its turn. The three after those first tell the changes under way. */
export function stopWithinChange(
  supervisor: Supervisor,
  process: ManagedProcess,
  name: string,
  wait: boolean,
): CommandResult {
  if (!isStoppable(supervisor, process)) {
    const refuse = () => {
      throw fault('NOT_RUNNING', name);
    };
    return (wait ? process.cleanup : undefined)?.then(refuse) ?? refuse();
  }
  const stopped = process.stopAndWait();
  const outcome = () => {
    if (process.state === 'UNKNOWN') throw fault('FAILED', `unknown problem killing ${process.settings.name}`);
    return true as const;
  };
  if (!wait || (process.isDown && !process.cleanup)) return outcome();
  const report = () => supervisor.log.write('info', `waiting for ${process.settings.name} to stop`);
  report();
  return stopped.then(every(STOP_REPORT_MILLISECONDS, report)).then(outcome);
}

/** Passes over those that are down, but waits for them to be cleaned up after. */
export async function stopEach(supervisor: Supervisor, processes: readonly ManagedProcess[], wait: boolean) {
  const results = await applyToEach(
    processes.filter((process) => isStoppable(supervisor, process)),
    (process, name) => !isStoppable(supervisor, process) || stopWithinChange(supervisor, process, name, wait),
  );
  if (wait) await Promise.all(processes.flatMap(({ cleanup }) => cleanup ?? []));
  return results;
}

export function stopProcess(supervisor: Supervisor, process: ManagedProcess, name: string, wait: boolean) {
  changesOf(supervisor).noteStop(Scope.ofProcess(process), [process]);
  return stopWithinChange(supervisor, process, name, wait);
}

export function stopGroup(supervisor: Supervisor, group: ProcessGroup, wait: boolean) {
  const changes = changesOf(supervisor);
  changes.noteStop(new Scope().add(group.settings.name), group.processes);
  const answered = changes.separateCalls.noteStop(group.settings.name);
  const results = stopEach(supervisor, group.byPriority, wait);
  void Promise.all(group.processes.map((process) => process.untilStopped())).then(answered);
  return results;
}

export function stopAll(supervisor: Supervisor, wait: boolean) {
  const { processes } = supervisor;
  changesOf(supervisor).noteStop(Scope.everything(), processes);
  return stopEach(supervisor, processes, wait);
}
