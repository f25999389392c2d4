// Mends the places where Node would show through in any of our commands. It runs before their code, and needs no addon.
import { closeSync, fstatSync } from 'node:fs';
import { resolve } from 'node:path';
import { fromBlock, mayHaveLostBytes } from '../lib/os/bytes';
import { takeVariable } from '../lib/os/environment';
import { readFileSync, readlinkSync, realpathSync } from '../lib/os/fs';

/** The major number of /dev/null and its kin. */
const MEMORY_DEVICES = 1;

function restoreArguments(): void {
  const count = process.argv.length - 2;
  const command = takeVariable('SUPERVISORD_TS_COMMAND');
  if (command !== undefined) process.argv[1] = resolve(command);
  if (!process.argv.slice(2).some(mayHaveLostBytes)) return;
  try {
    process.argv.splice(2, count, ...fromBlock(readFileSync('/proc/self/cmdline')).slice(-count));
  } catch {
    // Without /proc they stay as Node decoded them.
  }
}

/** A name for the working directory after its removal. Paths under it fail as missing, and absolute ones still work. */
function removedDirectory(): string {
  try {
    return readlinkSync('/proc/self/cwd');
  } catch {
    return '/proc/self/cwd';
  }
}

/** Replaced rather than avoided, since path.resolve and several libraries call it. */
function replaceCwd(): void {
  const nodeCwd = process.cwd.bind(process);
  process.cwd = () => {
    try {
      const path = nodeCwd();
      return mayHaveLostBytes(path) ? realpathSync('.') : path;
    } catch {
      return removedDirectory();
    }
  };
}

/** At exit Node restores each terminal's settings, and aborts if the terminal has hung up. It skips closed ones. */
function closeLostTerminals(): void {
  for (const fd of [0, 1, 2]) {
    try {
      const stats = fstatSync(fd);
      if (!stats.isCharacterDevice() || stats.rdev >> 8 === MEMORY_DEVICES) continue;
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would load it at every start
      if (!(require('node:tty') as typeof import('node:tty')).isatty(fd)) closeSync(fd);
    } catch {
      // It is closed already.
    }
  }
}

export function prepareProcess(): void {
  replaceCwd();
  restoreArguments();
  // Node's own handler would open a debugger on a TCP port. Removing the last listener leaves the default action.
  const ignore = () => undefined;
  process.on('SIGUSR1', ignore).off('SIGUSR1', ignore);
  process.on('exit', closeLostTerminals);
}
