// Runs inside each executable of a coverage build, and saves V8's counts into the folder that this file is copied to.
// NODE_V8_COVERAGE would not do: it saves only at a normal exit, and daemons end by _exit, exec or SIGKILL.
const { randomUUID } = require('node:crypto');
const { readFileSync, renameSync, writeFileSync } = require('node:fs');
const { Session } = require('node:inspector');
const { join } = require('node:path');

const session = new Session();
session.connect();
session.post('Profiler.enable');
session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });

function write(name, text) {
  try {
    const temporary = join(__dirname, randomUUID());
    writeFileSync(temporary, text);
    renameSync(temporary, join(__dirname, name));
  } catch {
    // Some specs take away the disk or the descriptors. The counts of those processes are lost.
  }
}

/** before-kill.js waits for this file to change. Its name is unique also among PID namespaces. */
function acknowledge() {
  write(receipt, randomUUID());
}

function save() {
  session.post('Profiler.takePreciseCoverage', (_, { result }) => {
    write(`${randomUUID()}.counts`, JSON.stringify(result.filter(({ url }) => url.includes('/dist/'))));
  });
  acknowledge();
}

const startTime = readFileSync('/proc/self/stat', 'latin1').split(') ').at(-1).split(' ')[19];
const receipt = `${process.pid}-${startTime}.receipt`;
process.on('exit', save).on('SIGURG', save);
acknowledge();

const { dlopen } = process;
process.dlopen = (module, ...rest) => {
  dlopen(module, ...rest);
  for (const name of ['exitNow', 'exec']) {
    const original = module.exports[name];
    if (original) module.exports[name] = (...args) => (save(), original(...args));
  }
};
