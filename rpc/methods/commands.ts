// What the commands on processes share, and signalling, as the RPC interface means them: with its faults.
import type { Logger } from '../../lib/logs/logger';
import { errorMessage } from '../../lib/os/errors';
import { parseSignal, signalName } from '../../lib/os/signals';
import type { ManagedProcess } from '../../lib/process/managed-process';
import { Fault, fault, FAULT_CODES } from '../contract/faults';
import type { ProcessResult } from '../contract/schemas/supervisor';

/** True, or a promise of it. The commands take a `name` so that faults spell it as the caller did. */
export type CommandResult = true | Promise<true>;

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
