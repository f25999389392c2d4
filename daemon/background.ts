// Node cannot fork, so going into the background means starting the same command again in a new session.
// The first process waits until the second is up, so that its errors still reach the terminal and the exit code.
import { closeSync, writeSync } from 'node:fs';
import { after } from '../lib/os/clock';
import { createPipe, detachStandardStreams, readSome } from '../lib/os/descriptors';
import { shellCode } from '../lib/os/exit-status';
import { watchDescriptor } from '../lib/os/poller';
import { spawnChild } from '../lib/os/spawn';
import { LAUNCH_VARIABLE } from './launch-variables';

const BACKGROUND_VARIABLE = 'SUPERVISORD_TS_BACKGROUND';
const READY_FD = 3;

/** Whether this is the second process. It removes the variable that says so, so call it only once. */
export function takeBackgroundMark(): boolean {
  const marked = process.env[BACKGROUND_VARIABLE] !== undefined;
  Reflect.deleteProperty(process.env, BACKGROUND_VARIABLE);
  return marked;
}

/** Resolves with the exit code for the first process. */
export function startInBackground(descriptorLimit: number | undefined): Promise<number> {
  return new Promise((resolve) => {
    const ready = createPipe('read');
    const stopWaiting = after(Infinity, () => undefined);
    const finish = (exitCode: number) => {
      stopWaiting();
      resolve(exitCode);
    };
    const request = {
      file: process.execPath,
      argv: [process.argv0, ...process.execArgv, '--', ...process.argv.slice(1)],
      environment: new Map([
        [BACKGROUND_VARIABLE, '1'],
        [LAUNCH_VARIABLE, String(descriptorLimit ?? '')],
      ]),
      descriptors: [0, 1, 2, ready.theirs],
      newSession: true,
    };
    spawnChild(request, (status) => finish(shellCode(status)));
    closeSync(ready.theirs);
    const unwatch = watchDescriptor(ready.ours, 'readable', () => {
      unwatch();
      if (readSome(ready.ours, Buffer.alloc(1)) > 0) finish(0);
    });
  });
}

/** Points descriptors 0 to 2 away from the terminal. Call it before any log is opened on /dev/stdout. */
export function leaveTerminal(): void {
  detachStandardStreams();
  try {
    writeSync(READY_FD, '\n');
  } catch {
    // The first process was killed, which is no reason to stop.
  }
  closeSync(READY_FD);
}
