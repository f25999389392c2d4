// Starting, stopping and signalling as the RPC interface means them: with its faults, and its waiting.
import { changesOf } from '../../lib/changes/changes';
import type { Change } from '../../lib/changes/queue';
import { Scope } from '../../lib/changes/scope';
import type { StateChange } from '../../lib/events/events';
import type { Logger } from '../../lib/logs/logger';
import { every } from '../../lib/os/clock';
import { errorMessage } from '../../lib/os/errors';
import { parseSignal, signalName } from '../../lib/os/signals';
import { BadCommand, findExecutable } from '../../lib/process/launch';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { Fault, fault, FAULT_CODES } from '../contract/faults';
import type { ProcessResult } from '../contract/schemas/supervisor';
import { processNamed } from './names';

const STOP_REPORT_MILLISECONDS = 2000;

/** True, or a promise of it. The commands take a `name` so that faults spell it as the caller did. */
type CommandResult = true | Promise<true>;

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

/** A change that has stopped it would start it again, so there is a start to call off. */
const isStoppable = (supervisor: Supervisor, process: ManagedProcess) =>
  process.isStoppable || changesOf(supervisor).marks.has('restarting', process);

export function stopProcess(
  supervisor: Supervisor,
  process: ManagedProcess,
  name: string,
  wait: boolean,
): CommandResult {
  if (!isStoppable(supervisor, process)) throw fault('NOT_RUNNING', name);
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
    (process, name) => !isStoppable(supervisor, process) || stopProcess(supervisor, process, name, wait),
  );
  if (wait) await Promise.all(processes.flatMap(({ cleanup }) => cleanup ?? []));
  return results;
}

export function isSignallable(process: ManagedProcess): boolean {
  return process.pid !== 0 && process.state !== 'UNKNOWN';
}

export function signalProcess(process: ManagedProcess, name: string, signalText: string, log: Logger): true {
  const signal = parseSignal(signalText);
  if (signal === undefined) throw fault('BAD_SIGNAL', signalText);
  if (!isSignallable(process)) throw fault('NOT_RUNNING', name);
  log.write('debug', `sending ${process.settings.name} (pid ${process.pid}) sig ${signalName(signal)}`);
  try {
    process.child.signal(process.pid, signal);
  } catch (error) {
    throw fault(
      'FAILED',
      `unknown problem sending sig ${process.settings.name} (${process.pid}):${errorMessage(error)}`,
    );
  }
  return true;
}

/** Gives all the processes the command at once. Results are listed in the order in which they finish. */
export async function applyToEach(
  processes: readonly ManagedProcess[],
  command: (process: ManagedProcess, name: string) => CommandResult,
): Promise<ProcessResult[]> {
  const results: ProcessResult[] = [];
  const run = async (process: ManagedProcess) => {
    const { name, groupName: group } = process.settings;
    try {
      const outcome = command(process, process.fullName);
      if (outcome !== true) await outcome;
      results.push({ name, group, status: FAULT_CODES.SUCCESS, description: 'OK' });
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      results.push({ name, group, status: error.code, description: error.message });
    }
  };
  await Promise.all(processes.map(run));
  return results;
}
