import { constants, type Stats } from 'node:fs';
import type { ProcessSettings } from '../config/settings';
import { splitCommand } from '../config/shell-words';
import { repr } from '../config/syntax/repr';
import type { Account } from '../os/accounts';
import { inheritedVariable, type Environment } from '../os/environment';
import { errorMessage } from '../os/errors';
import { accessSync, statSync } from '../os/fs';
import type { Limits } from '../os/limits';
import { SIGKILL } from '../os/signals';
import type { ProcessContext } from './context';

const DEFAULT_PATH = '/bin:/usr/bin:/usr/local/bin';

/** What a service manager tells the daemon. A program would use descriptors that it lacks, or report as the daemon. */
const MANAGER_VARIABLES = [
  ...['LISTEN_FDS', 'LISTEN_FDNAMES', 'LISTEN_PID', 'LISTEN_PIDFDID'],
  ...['NOTIFY_SOCKET', 'WATCHDOG_USEC', 'WATCHDOG_PID'],
];

/** What one spawn will run, open to change by hooks. */
export interface Launch {
  /** True for a hook or a check, which gets the program's environment, user and directory, but its own `argv`. */
  forHelper?: boolean;
  argv: string[];
  /** Laid over the daemon's own environment. */
  environment: Map<string, string>;
  /** Those of the daemon's own that it does not inherit. */
  withheldVariables: readonly string[];
  /** Set to the child's own pid. */
  pidVariables: string[];
  directory: string | undefined;
  umask: number | undefined;
  account: Account | undefined;
  /** The account's. They are looked up just before a spawn. */
  groups?: readonly number[];
  limits: Limits;
  deathSignal: number | undefined;
  /** Gives descriptor 0 in place of a pipe. It is called only for a real spawn, and `release` after that spawn. */
  openStdin: (() => { fd: number; release: () => void }) | undefined;
  /** Gives the descriptors from 3 on, which stay open. It too is called only for a real spawn. */
  openSockets?: () => readonly number[];
}

export class BadCommand extends Error {
  constructor(
    readonly problem: 'missing' | 'not executable',
    message: string,
  ) {
    super(message);
  }
}

export function defaultLaunch(settings: ProcessSettings, context: ProcessContext): Launch {
  const environment = new Map([
    ['SUPERVISOR_ENABLED', '1'],
    ['SUPERVISOR_PROCESS_NAME', settings.name],
    ['SUPERVISOR_GROUP_NAME', settings.groupName],
  ]);
  const serverUrl = settings.serverurl ?? context.serverUrl;
  if (serverUrl) environment.set('SUPERVISOR_SERVER_URL', serverUrl);
  for (const [name, value] of settings.environment) environment.set(name, value);
  return {
    argv: commandWords(settings.command),
    environment,
    withheldVariables: MANAGER_VARIABLES,
    pidVariables: [],
    directory: settings.directory,
    umask: settings.umask,
    account: settings.user,
    limits: { ...context.childLimits, ...settings.limits },
    deathSignal: context.settings.killOrphans ? SIGKILL : undefined,
    openStdin: undefined,
  };
}

export function commandWords(command: string): string[] {
  try {
    return splitCommand(command);
  } catch (error) {
    throw new BadCommand('not executable', `can't parse command ${repr(command)}: ${errorMessage(error)}`);
  }
}

/** Looks the program up as Supervisor does: on the program's PATH, and from the daemon's directory. */
export function findExecutable({ argv, environment }: { argv: string[]; environment: Environment }): string {
  const program = argv[0];
  if (program === undefined) throw new BadCommand('not executable', 'command is empty');
  const searchPath = () => [environment.get('PATH'), inheritedVariable('PATH')].find(Boolean) ?? DEFAULT_PATH;
  const inFolder = (folder: string) => (folder === '' ? program : `${folder.replace(/\/$/, '')}/${program}`);
  for (const file of program.includes('/') ? [program] : searchPath().split(':').map(inFolder)) {
    const stats = statOrNothing(file);
    if (stats) return checkExecutable(file, stats);
  }
  throw new BadCommand('missing', `can't find command ${repr(program)}`);
}

function statOrNothing(file: string): Stats | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function checkExecutable(file: string, stats: Stats): string {
  const refusal = (message: string) => new BadCommand('not executable', message);
  if (stats.isDirectory()) throw refusal(`command at ${repr(file)} is a directory`);
  if ((stats.mode & 0o111) === 0) throw refusal(`command at ${repr(file)} is not executable`);
  try {
    accessSync(file, constants.X_OK);
  } catch {
    throw refusal(`no permission to run command ${repr(file)}`);
  }
  return file;
}
