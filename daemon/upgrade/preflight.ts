// Before an upgrade, the running daemon has the new version check the hand-over in a child process.
import { closeSync } from 'node:fs';
import { resolve } from 'node:path';
import { after } from '../../lib/os/clock';
import { errorCode } from '../../lib/os/errors';
import { createMemoryFile, readMemoryFile } from '../../lib/os/exec';
import { describeExit, exitCode, type ExitStatus } from '../../lib/os/exit-status';
import { accessSync } from '../../lib/os/fs';
import { wasLaunched } from '../../lib/os/launcher';
import { SIGKILL } from '../../lib/os/signals';
import { sendSignal, spawnChild } from '../../lib/os/spawn';
import { findExecutable } from '../../lib/process/launch';
import { HANDOVER_VARIABLE } from '../launch-variables';
import { READY_PREFIX, type Successor } from './format';
import { encodeHandover, type Handover, type LaunchInfo } from './handover';

const PREFLIGHT_SECONDS = 30;
const LONGEST_ERROR_TEXT = 4000;

/** The command that started this daemon. Its links and PATH now lead to the new version. */
function command({ cwd }: LaunchInfo): string[] {
  const script = process.argv[1] ?? '';
  try {
    accessSync(script);
  } catch (error) {
    const why = errorCode(error) === 'EACCES' ? "is out of reach of the daemon's user" : 'is no longer there';
    throw new Error(`${script} ${why}`);
  }
  if (wasLaunched()) return [script];
  const node = process.argv0.includes('/') ? resolve(cwd, process.argv0) : process.argv0;
  return [node, ...process.execArgv, '--', script];
}

function run(argv: string[], descriptors: number[]): Promise<ExitStatus> {
  return new Promise((ended, failed) => {
    const environment = new Map([[HANDOVER_VARIABLE, '3']]);
    const file = findExecutable({ argv, environment });
    const { pid, failure } = spawnChild({ file, argv, environment, descriptors }, (status) => {
      cancelTimeout();
      if (failure) failed(new Error(`cannot run ${file}: ${failure.code}`));
      else ended(status);
    });
    const cancelTimeout = after(PREFLIGHT_SECONDS * 1000, () => {
      sendSignal(-pid, SIGKILL);
      failed(new Error(`the new version did not finish its check in ${PREFLIGHT_SECONDS} seconds`));
    });
  });
}

/** With --check, so that a version which knows nothing of upgrades does not start a second daemon. */
export async function runPreflight(handover: Handover): Promise<Successor> {
  const argv = [...command(handover.origin), '--check', ...process.argv.slice(2)];
  const input = createMemoryFile();
  const output = createMemoryFile();
  const state = createMemoryFile(encodeHandover(handover));
  try {
    const status = await run(argv, [input, output, output, state]);
    const text = readMemoryFile(output).toString().trim();
    if (exitCode(status) !== 0) {
      throw new Error(
        `the new version failed its check (${describeExit(status)}): ${text.slice(0, LONGEST_ERROR_TEXT)}`,
      );
    }
    const readyLine = text.split('\n').find((line) => line.startsWith(READY_PREFIX));
    if (readyLine === undefined) throw new Error('the new version does not understand the hand-over');
    return JSON.parse(readyLine.slice(READY_PREFIX.length)) as Successor;
  } finally {
    for (const fd of [input, output, state]) closeSync(fd);
  }
}
