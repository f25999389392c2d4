import { afterEach, expect } from '@jest/globals';
import { runCleanups, scratchInUse } from './scratch';

/** Set by environment.js. */
declare const testHasFailed: boolean;

const LINES_SHOWN = 40;

/** A race may not come again, so the failure has to say what the daemons were doing. */
function showLogs(): void {
  for (const files of scratchInUse) {
    const tail = files.read('supervisord.log').split('\n').slice(-LINES_SHOWN).join('\n');
    if (tail)
      process.stderr.write(`\nThe log in ${files.dir}, for "${expect.getState().currentTestName ?? ''}":\n${tail}`);
  }
}

afterEach(async () => {
  try {
    if (testHasFailed) showLogs();
  } finally {
    await runCleanups();
  }
});
