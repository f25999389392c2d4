// Runs a command, and passes the signals that it receives to the process named in a pidfile.
// eslint-disable-next-line no-restricted-imports -- not the daemon; and the command must stay in our process group
import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { resolve } from 'node:path';
import { errorCode, errorMessage } from '../../lib/os/errors';
import { existsSync, readFileSync } from '../../lib/os/fs';

const USAGE = `Usage: pidproxy PIDFILE COMMAND [ARGUMENT...]

Runs COMMAND, and passes TERM, INT, QUIT, HUP, USR1 and USR2 to the process whose pid is in PIDFILE.
Exits with the status of COMMAND.

Example: pidproxy /run/mysqld/mysqld.pid /usr/bin/mysqld_safe
`;

const STOP_SIGNALS: NodeJS.Signals[] = ['SIGTERM', 'SIGINT', 'SIGQUIT'];
const OTHER_SIGNALS: NodeJS.Signals[] = ['SIGHUP', 'SIGUSR1', 'SIGUSR2'];
const LINGER_MS = 1000;

function readPid(pidfile: string): number {
  const text = readFileSync(pidfile, 'utf8').trim();
  // To kill(), zero and negative numbers mean whole groups of processes.
  if (!/^0*[1-9]\d{0,8}$/.test(text) || Number(text) === process.pid) throw new Error('it does not name a process');
  return Number(text);
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}

/** A command usually ends with the process it started. One that stays on must not hold up the stop. */
function exitAfter(pid: number): void {
  let wasAlive = true;
  setInterval(() => {
    if (!wasAlive) process.exit(0);
    wasAlive = isAlive(pid);
  }, LINGER_MS);
}

export function main([pidfile, command, ...args]: string[]): void {
  if (pidfile === undefined || command === undefined) {
    process.stdout.write(USAGE);
    process.exitCode = pidfile === '-h' || pidfile === '--help' ? 0 : 1;
    return;
  }
  const forward = (signal: NodeJS.Signals) => {
    const stopping = STOP_SIGNALS.includes(signal);
    try {
      const pid = readPid(pidfile);
      process.kill(pid, signal);
      if (stopping) exitAfter(pid);
    } catch (error) {
      // Before the pidfile is written, or when it is stale, a stop must still have its effect.
      if (stopping) child.kill(signal);
      console.log(`Can't read child pidfile ${pidfile}! (${errorMessage(error)})`);
    }
  };
  for (const signal of [...STOP_SIGNALS, ...OTHER_SIGNALS]) process.on(signal, forward);

  const child = spawn(existsSync(command) ? resolve(command) : command, args, { argv0: command, stdio: 'inherit' });
  child.on('exit', (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
  child.on('error', (error) => {
    console.error(`pidproxy: cannot run ${command}: ${error.message}`);
    process.exit(127);
  });
}
