// A process as Supervisor's clients expect to see it.
import { STATE_CODES } from '../lib/events/events';
import { statusTimestamp, twoDigits } from '../lib/logs/timestamps';
import type { ManagedProcess } from '../lib/process/managed-process';
import type { ProcessInfo } from './contract/schemas/supervisor';

/** Clients read these into 32 bits. */
const toSeconds = (wallTime: number) => Math.min(Math.floor(wallTime / 1000), 2 ** 31 - 1);

/** As Python prints a timedelta. */
function formatUptime(seconds: number): string {
  const days = Math.floor(seconds / 86400);
  const time = `${Math.floor(seconds / 3600) % 24}:${twoDigits(Math.floor(seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
  return days === 0 ? time : `${days} ${days === 1 ? 'day' : 'days'}, ${time}`;
}

function describe({ state, pid, record }: ManagedProcess, wallTime: number): string {
  switch (state) {
    case 'RUNNING': {
      const uptime = Math.floor(wallTime / 1000) - Math.floor(record.startTime / 1000);
      return `pid ${pid}, uptime ${formatUptime(Math.max(uptime, 0))}`;
    }
    case 'FATAL':
    case 'BACKOFF':
      return record.spawnError;
    case 'STOPPED':
    case 'EXITED':
      return record.startTime === 0 ? 'Not started' : statusTimestamp(record.stopTime || record.startTime);
    default:
      return '';
  }
}

export function processInfo(process: ManagedProcess, wallTime: number): ProcessInfo {
  const { settings, record, state, child } = process;
  const statusNote = process.forbidden ?? process.statusNote;
  const description = describe(process, wallTime);
  return {
    name: settings.name,
    group: settings.groupName,
    start: toSeconds(record.startTime),
    stop: toSeconds(record.stopTime),
    now: toSeconds(wallTime),
    state: STATE_CODES[state],
    statename: state,
    spawnerr: record.spawnError,
    exitstatus: record.exitCode,
    logfile: child.stdout.logfile ?? '',
    stdout_logfile: child.stdout.logfile ?? '',
    stderr_logfile: child.stderr.logfile ?? '',
    pid: process.pid,
    description: statusNote && description ? `${description}, ${statusNote}` : description + statusNote,
  };
}
