import { ConnectionError, HttpError } from '../../../rpc/client/errors';
import type { Controller } from '../action';
import { ActionError, explain, UsageError } from '../failures';
import { requireServer } from './server-check';

export const PRESS_CTRL_C = '==> Press Ctrl-C to exit <==';
const DEFAULT_OPTION = '-1600';

interface LogReader {
  readonly name: string;
  /** Where it is followed, for messages. */
  readonly route: string;
  read(offset: number): Promise<string>;
  follow(signal: AbortSignal): AsyncIterable<string>;
}

async function follow(ctl: Controller, log: LogReader, signal: AbortSignal): Promise<void> {
  ctl.print(PRESS_CTRL_C);
  try {
    for await (const text of log.follow(signal)) await ctl.write(text);
  } catch (error) {
    // Following ends without an error when the daemon goes away.
    if (error instanceof ConnectionError && error.code === 'ECONNRESET') return;
    if (!(error instanceof HttpError && error.status === 404)) throw error;
    // Supervisor's client too says this on stderr, and exits with 0.
    process.stderr.write(`${ctl.client.url}${log.route} Cannot read, status code 404\n`);
  }
  if (signal.aborted) ctl.print('');
}

async function show(ctl: Controller, option: string, log: LogReader): Promise<void> {
  if (option === '-f') return ctl.untilInterrupted((signal) => follow(ctl, log, signal));
  if (!/^-[-+]?\d+$/.test(option)) throw new ActionError(`Error: bad argument ${option}`);
  const explained = explain({
    NO_FILE: `${log.name}: ERROR (no log file)`,
    FAILED: `${log.name}: ERROR (unknown error reading log)`,
    BAD_NAME: `${log.name}: ERROR (no such process name)`,
  });
  ctl.print(await log.read(-Number(option.slice(1))).catch(explained));
}

export async function tail(ctl: Controller, args: string[]): Promise<void> {
  await requireServer(ctl);
  if (args.length === 0) throw new UsageError('Error: too few arguments');
  if (args.length > 3) throw new UsageError('Error: too many arguments');
  const [option = DEFAULT_OPTION, name, ...rest] = args[0]?.startsWith('-') ? args : [DEFAULT_OPTION, ...args];
  if (name === undefined) throw new ActionError('Error: tail requires process name');
  const channel = rest.at(-1)?.toLowerCase() ?? 'stdout';
  if (channel !== 'stdout' && channel !== 'stderr') throw new ActionError(`Error: bad channel '${channel}'`);
  const method = channel === 'stdout' ? 'readProcessStdoutLog' : 'readProcessStderrLog';
  await show(ctl, option, {
    name,
    route: `/logtail/${name}/${channel}`,
    read: (offset) => ctl.client[method](name, offset, 0),
    follow: (signal) => ctl.client.followLog(name, channel, signal),
  });
}

export async function maintail(ctl: Controller, args: string[]): Promise<void> {
  await requireServer(ctl);
  if (args.length > 1) throw new UsageError('Error: too many arguments');
  await show(ctl, args[0] ?? DEFAULT_OPTION, {
    name: 'supervisord',
    route: '/mainlogtail',
    read: (offset) => ctl.client.readLog(offset, 0),
    follow: (signal) => ctl.client.followMainLog(signal),
  });
}
