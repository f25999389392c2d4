import { setTimeout as sleep } from 'node:timers/promises';
import { EVENT_NAMES } from '../../../lib/config/event-names';
import type { PlainEvent } from '../../../lib/events/plain-event';
import { timeOfDay } from '../../../lib/logs/timestamps';
import { HttpError } from '../../../rpc/client/errors';
import type { StreamedEvent } from '../../../rpc/client/types';
import type { FlagValues } from '../../flags';
import type { Controller } from '../action';
import { ActionError, EXIT } from '../failures';
import { requireServer } from './server-check';
import { selectProcesses } from './status';

const RECONNECT_MILLISECONDS = 100;

/** What a program wrote is quoted, so that it stays on one line and cannot drive the terminal. */
function describe({ time, eventname, data, ...fields }: StreamedEvent): string {
  const words = [timeOfDay(time * 1000), eventname];
  for (const [name, value] of Object.entries<PlainEvent[string]>({ ...fields, data })) {
    if (value !== undefined) words.push(`${name}:${/^[!-~]+$/.test(String(value)) ? value : JSON.stringify(value)}`);
  }
  return words.join(' ');
}

async function follow(events: AsyncIterable<StreamedEvent>, print: (event: StreamedEvent) => Promise<void>) {
  try {
    for await (const event of events) await print(event);
  } catch (error) {
    if (!(error instanceof HttpError && error.status === 404)) throw error;
    throw new ActionError('Error: this daemon has no event stream', EXIT.unimplemented);
  }
}

export async function listen(ctl: Controller, targets: string[], flags: FlagValues): Promise<void> {
  const events = typeof flags.events === 'string' ? flags.events.toUpperCase().split(',') : [];
  const unknown = events.find((name) => !EVENT_NAMES.some((known) => known === name));
  if (unknown !== undefined) throw new ActionError(`Error: there is no event named ${unknown}`, EXIT.badArguments);
  await requireServer(ctl);
  const names = targets.includes('all') ? [] : targets.map((target) => target.replace(/:$/, ':*'));
  if (names.length > 0 && selectProcesses(ctl, await ctl.client.getAllProcessInfo(), names).length === 0) return;

  const print = (event: StreamedEvent) => ctl.write(`${flags.json ? JSON.stringify(event) : describe(event)}\n`);
  await ctl.untilInterrupted(async (signal) => {
    for (;;) {
      await follow(ctl.client.followEvents({ events, names }, signal), print);
      if (signal.aborted) return;
      // An upgrade ends the stream, and so does falling behind. Standard output is for events alone.
      const isThere = await sleep(RECONNECT_MILLISECONDS).then(() =>
        ctl.client.listMethods().then(Boolean, () => false),
      );
      process.stderr.write(isThere ? 'The stream broke off; events may have been missed.\n' : 'The daemon has gone.\n');
      if (isThere) continue;
      ctl.exitStatus = EXIT.failed;
      return;
    }
  });
}
