import type { Channel } from '../../lib/events/events';
import { statIfPresent } from '../../lib/logs/files';
import { LogReadError, readLastBytes, readNewBytes, readRange } from '../../lib/logs/read-log';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { fault } from '../faults';
import { forEach } from './commands';
import { method } from './method';
import { PROCESS_NAME, processNamed } from './names';
import { int, string } from './params';

const OFFSET = int('offset', 'The first byte. A negative offset counts from the end, and needs length 0.');
const LENGTH = int('length', 'How many bytes; 0 for all up to the end.');
const TAIL_OFFSET = int('offset', 'The offset that the previous call gave, or 0.');
const TAIL_LENGTH = int('length', 'The most bytes to give.');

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

/** Where reading fails, tailing gives nothing. */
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

const channelMethods = (channel: Channel, inName: string, oldName: boolean) => [
  method({
    name: `readProcess${inName}Log`,
    aliases: oldName ? ['readProcessLog'] : [],
    help: `Part of a process's ${channel} log.`,
    params: [PROCESS_NAME, OFFSET, LENGTH],
    returns: 'string',
    changes: false,
    run: ({ supervisor }, name, offset, length) =>
      readFrom(processNamed(supervisor, name).child[channel], (path) => readRange(path, offset, length)),
  }),
  method({
    name: `tailProcess${inName}Log`,
    aliases: oldName ? ['tailProcessLog'] : [],
    help:
      `The last bytes of a process's ${channel} log, as [text, offset, overflow]. ` +
      'The text can start before the offset asked for; extended.tailLog gives only what is new.',
    params: [PROCESS_NAME, TAIL_OFFSET, TAIL_LENGTH],
    returns: 'array',
    changes: false,
    run: ({ supervisor }, name, offset, length) => tail(processNamed(supervisor, name).child[channel], offset, length),
  }),
];

export const LOG_METHODS = [
  ...channelMethods('stdout', 'Stdout', true),
  ...channelMethods('stderr', 'Stderr', false),
  method({
    name: 'readLog',
    aliases: ['readMainLog'],
    help: 'Part of the activity log.',
    params: [OFFSET, LENGTH],
    returns: 'string',
    changes: false,
    run: ({ supervisor }, offset, length) =>
      readFrom(activityLog(supervisor), (path) => readRange(path, offset, length)),
  }),
  method({
    name: 'clearLog',
    help: 'Empties the activity log.',
    params: [],
    returns: 'boolean',
    changes: true,
    async run({ supervisor }) {
      if (!(await statIfPresent(supervisor.settings.logfile))) throw fault('NO_FILE');
      await supervisor.log.file.target.clear().catch(() => {
        throw fault('FAILED');
      });
      return true;
    },
  }),
  method({
    name: 'clearProcessLogs',
    aliases: ['clearProcessLog'],
    help: "Empties a process's stdout and stderr logs.",
    params: [PROCESS_NAME],
    returns: 'boolean',
    changes: true,
    run: ({ supervisor }, name) => clearLogs(processNamed(supervisor, name), name),
  }),
  method({
    name: 'clearAllProcessLogs',
    help: 'Empties the logs of every process. Gives a struct of name, group, status and description for each.',
    params: [],
    returns: 'array',
    changes: true,
    async run({ supervisor }) {
      const results = [];
      for (const process of supervisor.processes) results.push(...(await forEach([process], clearLogs)));
      return results;
    },
  }),
];

export function logNamed(supervisor: Supervisor, name: string, channel: string): LogSource {
  if (channel === 'main') return activityLog(supervisor);
  if (channel !== 'stdout' && channel !== 'stderr') throw fault('BAD_ARGUMENTS', `no channel is named ${channel}`);
  return processNamed(supervisor, name).child[channel];
}

export const TAIL_LOG = method({
  name: 'tailLog',
  help: 'What a log has gained since an offset, in whole characters, as a struct of text, offset and overflow.',
  params: [
    PROCESS_NAME,
    string('channel', '`stdout`, `stderr`, or `main` for the activity log, which ignores the name.'),
    int('offset', 'The offset that the previous call gave. A negative one counts from the end.'),
    int('length', 'The most bytes to give. If there are more, the older ones are skipped and overflow is true.'),
  ],
  returns: 'struct',
  changes: false,
  run: ({ supervisor }, name, channel, offset, length) =>
    readFrom(logNamed(supervisor, name, channel), (path) => readNewBytes(path, offset, length)),
});
