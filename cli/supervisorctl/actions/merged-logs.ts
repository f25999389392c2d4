import { setTimeout as sleep } from 'node:timers/promises';
import { callForEach } from '../../../rpc/client/typed-calls';
import type { LogChannel, LogTail, ProcessInfo } from '../../../rpc/client/types';
import { Fault } from '../../../rpc/contract/faults';
import { fullName } from '../../../rpc/contract/process-names';
import type { FlagValues } from '../../flags';
import type { Controller } from '../action';
import { pad, width } from '../columns';
import { ActionError, explain, isInterruption, isServerDown, UsageError } from '../failures';
import { EXTENSION_MISSING, requireServer } from './server-check';
import { selectProcesses } from './status';

const BACKLOG_BYTES = 1600;
const POLL_MILLISECONDS = 100;
const BYTES_PER_READ = 1024 * 1024;
const LOGS_PER_CALL = 32;
const LONGEST_LINE = 64 * 1024;

/** One log file, and how far it has been printed. */
class FollowedLog {
  offset = -BACKLOG_BYTES;
  #unfinished = '';
  readonly #prefix: string;

  constructor(
    readonly name: string,
    readonly channel: LogChannel,
    prefix: string,
  ) {
    this.#prefix = prefix;
  }

  /** Gives the lines that are now whole, prefixed. */
  take({ text, offset, overflow }: LogTail): string {
    const startsMidFile = this.offset < 0 ? offset > BACKLOG_BYTES : overflow;
    const gap = overflow ? this.finish() + this.#prefixed(['[output skipped]']) : '';
    const lines = (this.#unfinished + text).split('\n');
    if (startsMidFile && lines.slice(1).some(Boolean)) lines.shift();
    this.offset = offset;
    this.#unfinished = lines.pop() ?? '';
    return gap + this.#prefixed(lines) + (this.#unfinished.length > LONGEST_LINE ? this.finish() : '');
  }

  finish(): string {
    const rest = this.#unfinished;
    this.#unfinished = '';
    return rest && this.#prefixed([rest]);
  }

  #prefixed(lines: string[]): string {
    return lines.map((line) => `${this.#prefix}${line}\n`).join('');
  }
}

/** A file that several share is read once, under the first name. */
function logsOf(ctl: Controller, processes: ProcessInfo[]): FollowedLog[] {
  const columns = processes.reduce((widest, each) => Math.max(widest, width(fullName(each))), 0);
  const logs = new Map<string, FollowedLog>();
  for (const each of processes) {
    for (const channel of ['stdout', 'stderr'] as const) {
      const [name, file] = [fullName(each), each[`${channel}_logfile`]];
      const prefix = ctl.paint(channel === 'stdout' ? 'dim' : 'red', `${pad(name, columns)} | `);
      if (file && !logs.has(file)) logs.set(file, new FollowedLog(name, channel, prefix));
    }
  }
  return [...logs.values()];
}

/** Gives the number of logs that could be read. A missing one may appear later, when its process starts. */
async function printNew(ctl: Controller, logs: FollowedLog[], toTheEnd: boolean): Promise<number> {
  let readable = 0;
  for (let first = 0; first < logs.length; first += LOGS_PER_CALL) {
    const batch = logs.slice(first, first + LOGS_PER_CALL);
    const tails = await callForEach(
      ctl.client,
      'extended.tailLog',
      batch.map(({ name, channel, offset }) => [name, channel, offset, BYTES_PER_READ]),
    );
    for (const [index, log] of batch.entries()) {
      const tail = tails[index];
      if (tail instanceof Fault && tail.is('UNKNOWN_METHOD')) explain(EXTENSION_MISSING)(tail);
      if (!tail || tail instanceof Fault) continue;
      readable++;
      await ctl.write(log.take(tail) + (toTheEnd ? log.finish() : ''));
    }
  }
  return readable;
}

export async function logs(ctl: Controller, targets: string[], { follow }: FlagValues): Promise<void> {
  await requireServer(ctl);
  if (targets.length === 0) throw new UsageError('Error: logs requires a process name');
  const processes = selectProcesses(ctl, await ctl.client.getAllProcessInfo(), targets);
  if (processes.length === 0) return;
  const files = logsOf(ctl, processes);
  const readable = await printNew(ctl, files, !follow);
  if ((follow ? files.length : readable) === 0) throw new ActionError(`${targets.join(' ')}: ERROR (no log file)`);
  if (!follow) return;
  await ctl.untilInterrupted(async (signal) => {
    while (!signal.aborted) {
      await sleep(POLL_MILLISECONDS);
      try {
        await printNew(ctl, files, false);
      } catch (error) {
        // Following ends without an error when the daemon goes away.
        if (isServerDown(error)) break;
        if (!isInterruption(error)) throw error;
      }
    }
    await ctl.write(files.map((log) => log.finish()).join(''));
  });
}
