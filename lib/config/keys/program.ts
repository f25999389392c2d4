import { BadValue } from '../errors';
import type { LogDestination } from '../settings';
import { parseEnvironment } from '../syntax/environment';
import { added, type Key, type KeyTable } from './key';
import { LIFECYCLE_KEYS } from './lifecycle';
import { inExistingDirectory } from './paths';
import { signal, user } from './system-values';
import { autorestart, boolean, byteSize, exitCodes, integer, octal, processName, text } from './values';

const MOST_NUMPROCS = 10_000;
export const MOST_PROCESSES = 50_000;

export function checkedNumprocs(count: number): number {
  if (count > MOST_NUMPROCS) throw new BadValue(`numprocs=${count} is above the limit of ${MOST_NUMPROCS}`);
  return count;
}

function logfile(value: string, cwd: string): LogDestination | 'syslog' {
  const word = value.toLowerCase();
  if (word === 'syslog') return word;
  if (word === 'auto') return { kind: word };
  if (['none', 'off', ''].includes(word)) return { kind: 'none' };
  return { kind: 'file', path: inExistingDirectory(value, cwd) };
}

const outputKeys = (stream: string) =>
  ({
    logfile: {
      convert: logfile,
      default: 'AUTO',
      help: `Where ${stream} goes: a path, AUTO for a file in childlogdir, or NONE.`,
    },
    logfile_maxbytes: {
      convert: byteSize,
      default: '50MB',
      help: `Rotate the ${stream} log at this size, in bytes, KB, MB or GB. 0 never rotates.`,
    },
    logfile_backups: { convert: integer, default: '10', help: `How many rotated ${stream} logs to keep.` },
    capture_maxbytes: {
      convert: byteSize,
      default: '0',
      help: `The most ${stream} to capture for one PROCESS_COMMUNICATION event. 0 turns capture off.`,
    },
    events_enabled: { convert: boolean, default: 'false', help: `Send ${stream} to listeners as PROCESS_LOG events.` },
    syslog: { convert: boolean, default: 'false', help: `Also send ${stream} to syslog.` },
  }) satisfies KeyTable;

type OutputKeys = ReturnType<typeof outputKeys>;

function streamKeys<Stream extends string>(stream: Stream) {
  const keys = Object.entries<Key>(outputKeys(stream)).map(([name, key]) => [`${stream}_${name}`, key]);
  return Object.fromEntries(keys) as { [Name in keyof OutputKeys as `${Stream}_${Name}`]: OutputKeys[Name] };
}

export const PROGRAM_KEYS = {
  command: {
    convert: text,
    example: '/bin/sleep 3600',
    help: 'What to run, with shell-style quoting but no shell. It must stay in the foreground. Required.',
  },
  process_name: {
    convert: processName,
    unexpanded: true,
    default: '%(program_name)s',
    help: 'The name of each process. With numprocs above 1 it must use %(process_num).',
  },
  numprocs: {
    convert: (value) => checkedNumprocs(integer(value)),
    default: '1',
    help: `How many processes to run, up to ${MOST_NUMPROCS}.`,
  },
  numprocs_start: { convert: integer, default: '0', help: 'The first process_num.' },
  priority: { convert: integer, default: '999', help: 'Lower numbers start earlier and stop later.' },
  autostart: { convert: boolean, default: 'true', help: 'Start when the daemon does.' },
  autorestart: {
    convert: autorestart,
    default: 'unexpected',
    help: 'Start again after an exit: true, false, or unexpected for codes outside exitcodes.',
  },
  startsecs: { convert: integer, default: '1', help: 'Whole seconds it must stay up for a start to count.' },
  startretries: { convert: integer, default: '3', help: 'How often to retry a failed start. -1 retries for ever.' },
  exitcodes: { convert: exitCodes, default: '0', help: 'The expected exit codes, separated by commas.' },
  stopsignal: { convert: signal, default: 'TERM', help: 'The signal that asks it to stop, by name or number.' },
  stopwaitsecs: { convert: integer, default: '10', help: 'Whole seconds to wait after stopsignal before SIGKILL.' },
  stopasgroup: { convert: boolean, default: 'false', help: 'Send stopsignal to its whole process group.' },
  killasgroup: {
    convert: boolean,
    example: 'true',
    help: 'Send SIGKILL to its whole process group. If unset, as stopasgroup.',
  },
  user: { convert: user, example: 'nobody', help: 'Run as this user, by name or id. The daemon must be root.' },
  directory: { convert: text, example: '/srv/app', help: 'The directory to run in.' },
  umask: { convert: octal, example: '022', help: 'The umask to run with, in octal.' },
  environment: {
    convert: parseEnvironment,
    label: 'environment',
    example: 'PORT="8000",MODE="live"',
    help: "Variables to add to the daemon's own.",
  },
  serverurl: {
    convert: (url) => (url.trim().toUpperCase() === 'AUTO' ? undefined : url),
    default: 'AUTO',
    help: "The value of SUPERVISOR_SERVER_URL. AUTO is the daemon's own address.",
  },
  redirect_stderr: { convert: boolean, default: 'false', help: 'Send stderr to wherever stdout goes.' },
  ...streamKeys('stdout'),
  ...streamKeys('stderr'),
  ...added(LIFECYCLE_KEYS),
} satisfies KeyTable;
