import { setTimeout as sleep } from 'node:timers/promises';
import { HttpError } from '../../../rpc/client/errors';
import type { LogChannel } from '../../../rpc/client/types';
import { Fault } from '../../../rpc/contract/faults';
import type { Controller } from '../action';
import { ActionError, explain, UsageError } from '../failures';
import { PRESS_CTRL_C } from './logs';
import { requireServer } from './server-check';

const WATCH_MILLISECONDS = 500;
const PROCESS_GONE = 'Process got killed';

async function relayOutput(ctl: Controller, name: string, channel: LogChannel, signal: AbortSignal): Promise<void> {
  try {
    for await (const text of ctl.client.followLog(name, channel, signal)) await ctl.write(text);
  } catch (error) {
    // A channel may have no log, as stderr has none under redirect_stderr.
    if (!(error instanceof HttpError && error.status === 404)) throw error;
  }
}

/** Gives the reason why relaying ended, or undefined if the user ended it. */
async function relayInput(ctl: Controller, name: string, signal: AbortSignal): Promise<string | undefined> {
  try {
    for (let line; (line = await ctl.ask('', { signal })) !== undefined;) {
      await ctl.client.sendProcessStdin(name, `${line}\n`);
    }
    return undefined;
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return error.is('NOT_RUNNING') ? PROCESS_GONE : `ERROR: ${error.message}`;
  }
}

async function watchProcess(ctl: Controller, name: string, pid: number, signal: AbortSignal): Promise<string> {
  do await sleep(WATCH_MILLISECONDS, undefined, { signal });
  while ((await ctl.client.getProcessInfo(name)).pid === pid);
  return PROCESS_GONE;
}

export async function foreground(ctl: Controller, [name, ...others]: string[]): Promise<void> {
  await requireServer(ctl);
  if (name === undefined) throw new UsageError('ERROR: no process name supplied');
  if (others.length > 0) throw new ActionError('ERROR: too many process names supplied');
  const info = await ctl.client.getProcessInfo(name).catch(explain({ BAD_NAME: 'ERROR: bad process name supplied' }));
  if (info.statename !== 'RUNNING') throw new ActionError('ERROR: process not running');

  const reason = await ctl.untilInterrupted((interrupted) => {
    ctl.print(PRESS_CTRL_C);
    const ending = new AbortController();
    const { signal } = ending;
    return new Promise<string | undefined>((resolve, reject) => {
      interrupted.addEventListener('abort', () => resolve(undefined));
      relayOutput(ctl, name, 'stdout', signal).catch(reject);
      relayOutput(ctl, name, 'stderr', signal).catch(reject);
      relayInput(ctl, name, signal).then(resolve, reject);
      watchProcess(ctl, name, info.pid, signal).then(resolve, reject);
    }).finally(() => ending.abort());
  });
  if (reason !== undefined) ctl.print(reason);
  ctl.print('Exiting foreground');
}
