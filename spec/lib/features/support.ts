/** A shell script as a command, run in the test's directory. */
export const sh = (script) => `sh -c 'cd @DIR@; ${script.replaceAll('%', '%%')}'`;

/** Shell text that waits for the test to write a file. */
export const gate = (file) => `until [ -e ${file} ]; do sleep 0.02; done`;

/** Notes its start and its stop in the file `order`. */
export const service = (name, beforeExit = ':') =>
  sh(`trap "${beforeExit}; echo stop ${name} >> order; exit" TERM; echo start ${name} >> order; ${gate('never')}`);

export const node = (script) => `${process.execPath} ${script}`;

export const lines = (text) => text.trimEnd().split('\n');
