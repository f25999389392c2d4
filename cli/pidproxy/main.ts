// Runs a command, and passes the signals that it receives to the process named in a pidfile.
import { resolve } from 'node:path';
import { after } from '../../lib/os/clock';
import { errorCode, errorMessage } from '../../lib/os/errors';
import { shellCode } from '../../lib/os/exit-status';
import { existsSync, readFileSync } from '../../lib/os/fs';
import { startingLimits } from '../../lib/os/launcher';
import { setProcessName } from '../../lib/os/self';
import { spawnChild } from '../../lib/os/spawn';
import { findExecutable } from '../../lib/process/launch';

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

/** Gives its pid, and exits when it does. */
function startCommand(command: string, args: string[]): number {
  try {
    const launch = { argv: [command, ...args], environment: new Map<string, string>() };
    const file = existsSync(command) ? resolve(command) : findExecutable(launch);
    // In our process group, so that stopasgroup and killasgroup reach it.
    const request = {
      ...launch,
      file,
      descriptors: [0, 1, 2],
      limits: startingLimits(),
      grouping: 'our group' as const,
    };
    setProcessName('pidproxy');
    const { pid, failure } = spawnChild(request, (status) => process.exit(shellCode(status)));
    if (failure) throw new Error(failure.code);
    return pid;
  } catch (error) {
    console.error(`pidproxy: cannot run ${command}: ${errorMessage(error)}`);
    return process.exit(127);
  }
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
      if (stopping) process.kill(child, signal);
      console.log(`Can't read child pidfile ${pidfile}! (${errorMessage(error)})`);
    }
  };
  for (const signal of [...STOP_SIGNALS, ...OTHER_SIGNALS]) process.on(signal, forward);

  const child = startCommand(command, args);
  after(Infinity, () => undefined);
}
