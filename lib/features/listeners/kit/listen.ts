import { errorDetail } from '../../../os/errors';
import { readEvents, type EventLength, type ListenerEvent } from './event-reader';

export interface ListenOptions {
  /** Must match the pool's `event_length`. By default `characters`, as there. */
  readonly eventLength?: EventLength;
}

/** A string that it returns is the result, in place of `OK`, for the pool's `result_handler`. */
export type EventHandler = (event: ListenerEvent) => unknown;

async function resultOf(handler: EventHandler, event: ListenerEvent): Promise<string> {
  try {
    const result = await handler(event);
    return typeof result === 'string' ? result : 'OK';
  } catch (error) {
    process.stderr.write(`${event.name} event ${event.serial} failed: ${errorDetail(error)}\n`);
    return 'FAIL';
  }
}

/**
 * Speaks the listener protocol on stdin and stdout until the daemon closes them. Events come one at a time; one whose
 * handler throws is refused, and the daemon sends it again.
 */
export async function listen(handler: EventHandler, options: ListenOptions = {}): Promise<void> {
  const { stdout, stderr } = process;
  const send = stdout.write.bind(stdout);
  // One stray console.log would make the daemon give up on this listener.
  stdout.write = stderr.write.bind(stderr);
  try {
    send('READY\n');
    for await (const event of readEvents(process.stdin, options.eventLength ?? 'characters')) {
      const result = await resultOf(handler, event);
      send(`RESULT ${Buffer.byteLength(result)}\n${result}READY\n`);
    }
  } finally {
    stdout.write = send;
  }
}
