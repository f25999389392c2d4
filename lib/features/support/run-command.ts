import { closeSync } from 'node:fs';
import { groupsOf } from '../../os/accounts';
import { createPipe } from '../../os/descriptors';
import { errorMessage } from '../../os/errors';
import { describeExit, exitCode, type ExitStatus } from '../../os/exit-status';
import { openSync } from '../../os/fs';
import { SIGKILL } from '../../os/signals';
import { sendSignal, spawnChild, type Spawned } from '../../os/spawn';
import { commandWords, findExecutable, type Launch } from '../../process/launch';
import type { ManagedProcess } from '../../process/managed-process';
import { OutputPipe } from '../../process/output-pipe';
import { unlessAborted } from './abortable';

const KEPT_OUTPUT_BYTES = 4096;

export interface CommandOutcome {
  /** Undefined if it exited with 0. */
  readonly failure: string | undefined;
  /** The end of its stdout and stderr. */
  readonly output: string;
}

function spawnWithOutput(launch: Launch, output: number, onExit: (status: ExitStatus) => void): Spawned {
  const file = findExecutable(launch);
  const input = openSync('/dev/null', 'r');
  try {
    return spawnChild({ ...launch, file, descriptors: [input, output, output] }, onExit);
  } finally {
    closeSync(input);
  }
}

async function awaitGroups(groups: Promise<number[]>, signal: AbortSignal): Promise<number[]> {
  try {
    return await unlessAborted(groups, signal);
  } catch (error) {
    throw signal.aborted ? new Error(`${errorMessage(error)}, while its user's groups were looked up`) : error;
  }
}

/** Resolves to the failure, if any. */
async function execute(launch: Launch, signal: AbortSignal, onOutput: (chunk: Buffer) => void) {
  const { ours, theirs } = createPipe('read');
  const pipe = new OutputPipe(ours, (chunk, release) => {
    onOutput(chunk);
    release?.();
  });
  try {
    return await new Promise<string | undefined>((resolve) => {
      const { pid, failure } = spawnWithOutput(launch, theirs, (status) => {
        signal.removeEventListener('abort', kill);
        if (failure) resolve(`could not be run: ${failure.code} (${failure.step})`);
        else resolve(exitCode(status) === 0 ? undefined : describeExit(status));
      });
      // Its exit is not waited for: a process that is stuck in the kernel outlives even this.
      const kill = () => {
        try {
          sendSignal(-pid, SIGKILL);
          resolve(errorMessage(signal.reason));
        } catch (error) {
          resolve(`${errorMessage(signal.reason)}, and could not be killed: ${errorMessage(error)}`);
        }
      };
      signal.addEventListener('abort', kill);
      pipe.resume();
    });
  } finally {
    closeSync(theirs);
    pipe.drain();
    pipe.close();
  }
}

/** Runs a command as the process itself would be run. If the signal aborts, its whole process group is killed. */
export async function runCommand(
  process: ManagedProcess,
  command: string,
  signal: AbortSignal,
): Promise<CommandOutcome> {
  let kept = Buffer.alloc(0);
  const keep = (chunk: Buffer) => {
    kept = Buffer.concat([kept, chunk.subarray(-KEPT_OUTPUT_BYTES)]).subarray(-KEPT_OUTPUT_BYTES);
  };
  try {
    const launch = { ...process.planLaunch({ forHelper: true }), argv: commandWords(command) };
    if (process.pid) launch.environment.set('SUPERVISOR_PROCESS_PID', String(process.pid));
    // Waiting would use up the time of a check or a hook.
    const groups = groupsOf(launch.account, 'use the last answer');
    launch.groups = groups instanceof Promise ? await awaitGroups(groups, signal) : groups;
    const failure = await execute(launch, signal, keep);
    return { failure, output: kept.toString().trim() };
  } catch (error) {
    return { failure: errorMessage(error), output: '' };
  }
}
