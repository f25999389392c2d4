// Node cannot fork, so going into the background means starting the same command again in a new session.
// The first process waits until the second is up, so that its errors still reach the terminal and the exit code.
import { closeSync, writeSync } from 'node:fs';
import { after } from '../lib/os/clock';
import { createPipe, detachStandardStreams, readSome } from '../lib/os/descriptors';
import { shellCode } from '../lib/os/exit-status';
import { ownCommand, startingLimits } from '../lib/os/launcher';
import { watchDescriptor } from '../lib/os/poller';
import { spawnChild } from '../lib/os/spawn';
import { BACKGROUND_VARIABLE } from './launch-variables';

const READY_FD = 3;

/** Resolves with the exit code for the first process. */
export function startInBackground(): Promise<number> {
  return new Promise((resolve) => {
    const ready = createPipe('read');
    const stopWaiting = after(Infinity, () => undefined);
    const finish = (exitCode: number) => {
      stopWaiting();
      resolve(exitCode);
    };
    const { file, argv } = ownCommand();
    const request = {
      file,
      argv: [...argv, ...process.argv.slice(2)],
      environment: new Map([[BACKGROUND_VARIABLE, '1']]),
      limits: startingLimits(),
      descriptors: [0, 1, 2, ready.theirs],
      grouping: 'new session' as const,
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
