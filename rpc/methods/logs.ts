import type { Channel } from '../../lib/events/events';
import { statIfPresent } from '../../lib/logs/files';
import { LogReadError, readLastBytes, readNewBytes, readRange } from '../../lib/logs/read-log';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { fault } from '../contract/faults';
import type { EXTENDED } from '../contract/namespaces/extended';
import type { SUPERVISOR } from '../contract/namespaces/supervisor';
import { applyToEach } from './commands';
import type { SomeHandlers } from './handlers';
import type { CallContext } from './method';
import { processNamed } from './names';

export interface LogSource {
  readonly logfile: string | undefined;
  flush(): Promise<void>;
}

export function activityLog({ settings, log }: Supervisor): LogSource {
  return { logfile: settings.logfile, flush: () => log.file.settled() };
}

function logFault(error: unknown, path: string): unknown {
  if (!(error instanceof LogReadError)) return error;
  if (error.reason === 'missing') return fault('NO_FILE', path);
  if (error.reason === 'unreadable') return fault('FAILED');
  return fault('BAD_ARGUMENTS', error.reason === 'too long' ? error.message : undefined);
}

async function readFrom<Result>(source: LogSource, read: (path: string) => Promise<Result>): Promise<Result> {
  const path = source.logfile;
  if (path === undefined) throw fault('NO_FILE');
  await source.flush();
  return read(path).catch((error: unknown) => {
    throw logFault(error, path);
  });
}

/** As in Supervisor, a log that is missing or unreadable gives empty text instead of a fault. */
async function tail(source: LogSource, offset: number, length: number): Promise<[string, number, boolean]> {
  if (source.logfile === undefined) return ['', 0, false];
  return readFrom(source, (path) =>
    readLastBytes(path, offset, length).then(
      (found) => [found.text, found.offset, found.overflow],
      (error: unknown) => {
        if (!(error instanceof LogReadError) || error.reason === 'too long') throw error;
        return ['', error.reason === 'missing' ? 0 : offset, false];
      },
    ),
  );
}

async function clearLogs({ child }: ManagedProcess, name: string): Promise<true> {
  await Promise.all([child.stdout.clear(), child.stderr.clear()]).catch(() => {
    throw fault('FAILED', name);
  });
  return true;
}

const readProcessLog =
  (channel: Channel) =>
  ({ supervisor }: CallContext, name: string, offset: number, length: number) =>
    readFrom(processNamed(supervisor, name).child[channel], (path) => readRange(path, offset, length));

const tailProcessLog =
  (channel: Channel) =>
  ({ supervisor }: CallContext, name: string, offset: number, length: number) =>
    tail(processNamed(supervisor, name).child[channel], offset, length);

export const LOG_HANDLERS = {
  readProcessStdoutLog: readProcessLog('stdout'),
  readProcessStderrLog: readProcessLog('stderr'),
  tailProcessStdoutLog: tailProcessLog('stdout'),
  tailProcessStderrLog: tailProcessLog('stderr'),
  readLog: ({ supervisor }, offset, length) =>
    readFrom(activityLog(supervisor), (path) => readRange(path, offset, length)),
  async clearLog({ supervisor }): Promise<true> {
    if (!(await statIfPresent(supervisor.settings.logfile))) throw fault('NO_FILE');
    await supervisor.log.file.target.clear().catch(() => {
      throw fault('FAILED');
    });
    return true;
  },
  clearProcessLogs: ({ supervisor }, name) => clearLogs(processNamed(supervisor, name), name),
  async clearAllProcessLogs({ supervisor }) {
    const results = [];
    for (const process of supervisor.processes) results.push(...(await applyToEach([process], clearLogs)));
    return results;
  },
} satisfies SomeHandlers<typeof SUPERVISOR>;

export function logNamed(supervisor: Supervisor, name: string, channel: string): LogSource {
  if (channel === 'main') return activityLog(supervisor);
  if (channel !== 'stdout' && channel !== 'stderr') throw fault('BAD_ARGUMENTS', `no channel is named ${channel}`);
  return processNamed(supervisor, name).child[channel];
}

export const EXTENDED_LOG_HANDLERS = {
  tailLog: ({ supervisor }, name, channel, offset, length) =>
    readFrom(logNamed(supervisor, name, channel), (path) => readNewBytes(path, offset, length)),
} satisfies SomeHandlers<typeof EXTENDED>;
