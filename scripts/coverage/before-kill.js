// A set-up file for jest. Before a spec freezes or kills a process, this has recorder.js in it save its counts.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');

const PATIENCE_MS = 2000;
const { kill } = process;

const statOf = (pid) => readFileSync(`/proc/${pid}/stat`, 'latin1').split(') ').at(-1).split(' ');
const canAnswer = (pid) => !'TZ'.includes(statOf(pid)[0]);

function askToSave(pid) {
  const [, ownPid] = /^NSpid:.*\b(\d+)$/m.exec(readFileSync(`/proc/${pid}/status`, 'latin1'));
  const receipt = () =>
    readFileSync(join(process.env.COVERAGE_COUNTS, `${ownPid}-${statOf(pid)[19]}.receipt`), 'latin1');
  const before = receipt();
  kill(pid, 'SIGURG');
  for (let waited = 0; waited < PATIENCE_MS && canAnswer(pid) && receipt() === before; waited += 5) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  }
}

process.kill = (pid, signal) => {
  try {
    if (signal === 'SIGSTOP' || signal === 'SIGKILL') askToSave(pid);
  } catch (error) {
    // Then the process is gone, or has no recorder.
    if (error.code !== 'ENOENT' && error.code !== 'ESRCH') throw error;
  }
  return kill(pid, signal);
};
