// Starting as the RPC interface means it: with its faults, and its waiting.
import { changesOf } from '../../lib/changes/changes';
import type { Change } from '../../lib/changes/queue';
import { Scope } from '../../lib/changes/scope';
import type { StateChange } from '../../lib/events/events';
import { BadCommand, findExecutable } from '../../lib/process/launch';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { fault } from '../contract/faults';
import { applyToEach, type CommandResult } from './commands';
import { groupNamed, processNamed } from './names';

function checkCommand(process: ManagedProcess): void {
  // The command may not exist until a hook or a dependency has run.
  if (process.settings.preStartHook || process.settings.dependsOn.length > 0) return;
  try {
    findExecutable(process.planLaunch());
  } catch (error) {
    // Any other error recurs in the spawn, which records it.
    if (error instanceof BadCommand)
      throw fault(error.problem === 'missing' ? 'NO_FILE' : 'NOT_EXECUTABLE', error.message);
  }
}

interface StartOptions {
  /** The change whose turn it is. */
  readonly change: Change;
  readonly wait: boolean;
}

/** Throws if it cannot be started. Returns false if it is to be left alone without a fault. */
function mayStart(process: ManagedProcess, name: string, { change, wait }: StartOptions): boolean {
  if (process.forbidden) throw fault('FAILED', `${name} is ${process.forbidden}`);
  checkCommand(process);
  if (process.isStarted) throw fault('ALREADY_STARTED', name);
  if (process.state === 'UNKNOWN') throw fault('FAILED', `${name} is in an unknown process state`);
  const isStopping = process.state === 'STOPPING' || change.wasStopped(process);
  if (isStopping && wait) throw fault('ABNORMAL_TERMINATION', name);
  return !isStopping;
}

/** Starts them as one command. Returns a function that gives the result for each, and has to be called at once. */
export function startTogether(
  supervisor: Supervisor,
  names: ReadonlyMap<ManagedProcess, string>,
  options: StartOptions,
): (process: ManagedProcess) => CommandResult {
  const refusals = new Map<ManagedProcess, unknown>();
  const started = new Map<ManagedProcess, Promise<StateChange> | undefined>();
  for (const [process, name] of names) {
    try {
      if (!mayStart(process, name, options)) continue;
      started.set(process, options.wait ? process.until(({ to }) => to !== 'STARTING') : undefined);
    } catch (error) {
      refusals.set(process, error);
    }
  }
  changesOf(supervisor).start([...started.keys()], options.change);
  return (process) => {
    if (refusals.has(process)) throw refusals.get(process);
    const [name, settled] = [names.get(process), started.get(process)];
    if (started.has(process) && process.record.spawnError) throw fault('SPAWN_ERROR', name);
    if (!settled || process.state === 'RUNNING') return true;
    return settled.then(({ to }) => {
      if (to === 'RUNNING') return true;
      throw fault(to === 'BACKOFF' ? 'SPAWN_ERROR' : 'ABNORMAL_TERMINATION', name);
    });
  };
}

/** Passes over those that are started already, or must not be. */
export function startEach(supervisor: Supervisor, processes: readonly ManagedProcess[], options: StartOptions) {
  const due = processes.filter((process) => !process.isStarted && !process.forbidden);
  const names = new Map(due.map((process) => [process, process.fullName]));
  return applyToEach(due, startTogether(supervisor, names, options));
}

/** In its turn, by when the name may be that of another process. */
export function startProcess(supervisor: Supervisor, name: string, wait: boolean): CommandResult {
  return changesOf(supervisor).command('start', Scope.ofPrograms([processNamed(supervisor, name)]), (change) => {
    const process = processNamed(supervisor, name);
    return startTogether(supervisor, new Map([[process, name]]), { change, wait })(process);
  });
}

export function startGroup(supervisor: Supervisor, name: string, wait: boolean) {
  const membersNow = () => groupNamed(supervisor, name).byPriority;
  // An unknown name is refused without waiting for a turn.
  membersNow();
  return changesOf(supervisor).command('start', new Scope().add(name), (change) =>
    startEach(supervisor, membersNow(), { change, wait }),
  );
}
