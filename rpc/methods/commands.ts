// Starting, stopping and signalling as the RPC interface means them: with its faults, and its waiting.
import type { Logger } from '../../lib/logs/logger';
import { every } from '../../lib/os/clock';
import { errorMessage } from '../../lib/os/errors';
import { parseSignal, signalName } from '../../lib/os/signals';
import { BadCommand, findExecutable } from '../../lib/process/launch';
import type { ManagedProcess } from '../../lib/process/managed-process';
import { Fault, fault, FAULT_CODES } from '../contract/faults';
import type { ProcessResult } from '../contract/schemas/supervisor';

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

export function startProcess(process: ManagedProcess, name: string, wait: boolean): CommandResult {
  if (process.forbidden) throw fault('FAILED', `${name} is ${process.forbidden}`);
  checkCommand(process);
  if (process.isStarted) throw fault('ALREADY_STARTED', name);
  if (process.state === 'UNKNOWN') throw fault('FAILED', `${name} is in an unknown process state`);
  if (process.state === 'STOPPING') {
    if (wait) throw fault('ABNORMAL_TERMINATION', name);
    return true;
  }
  const started = wait ? process.until(({ to }) => to !== 'STARTING') : undefined;
  process.start();
  if (process.record.spawnError) throw fault('SPAWN_ERROR', name);
  if (!started || process.state === 'RUNNING') return true;
  return started.then(({ to }) => {
    if (to === 'RUNNING') return true;
    throw fault(to === 'BACKOFF' ? 'SPAWN_ERROR' : 'ABNORMAL_TERMINATION', name);
  });
}

export function stopProcess(process: ManagedProcess, name: string, wait: boolean, log: Logger): CommandResult {
  if (!process.isStoppable) throw fault('NOT_RUNNING', name);
  const stopped = process.stopAndWait();
  const outcome = () => {
    if (process.state === 'UNKNOWN') throw fault('FAILED', `unknown problem killing ${process.settings.name}`);
    return true as const;
  };
  if (!wait || process.isDown) return outcome();
  const report = () => log.write('info', `waiting for ${process.settings.name} to stop`);
  report();
  return stopped.then(every(STOP_REPORT_MILLISECONDS, report)).then(outcome);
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
