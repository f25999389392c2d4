import type { EventName } from '../../../config/event-names';

export interface ListenerEvent {
  readonly name: EventName;
  readonly serial: number;
  /** Every token of the header line: `server`, `pool`, `poolserial` and so on. */
  readonly headers: Readonly<Record<string, string>>;
  /** The tokens of the payload's first line, such as `processname`, `groupname` and `from_state`. */
  readonly fields: Readonly<Record<string, string>>;
  /** What follows that line: the text of a log or communication event. */
  readonly data: string;
  readonly payload: string;
}

/** What the `len` header counts: the pool's `event_length` setting. */
export type EventLength = 'characters' | 'bytes';

function splitAt(text: string, separator: string): [string, string] {
  const index = text.indexOf(separator);
  return index < 0 ? [text, ''] : [text.slice(0, index), text.slice(index + 1)];
}

function tokens(words: string[]): Record<string, string> {
  return Object.fromEntries(words.filter(Boolean).map((word) => splitAt(word, ':')));
}

function toEvent(headers: Record<string, string>, payload: string): ListenerEvent {
  const name = headers.eventname as EventName;
  const [line, data] = splitAt(payload, '\n');
  // The type of a remote event is the sender's own text, spaces included.
  const fields = tokens(name === 'REMOTE_COMMUNICATION' ? [line] : line.split(' '));
  return { name, serial: Number(headers.serial), headers, fields, data, payload };
}

/** How many units a character counts for. */
const WEIGHTS: Record<EventLength, (character: string) => number> = {
  characters: () => 1,
  bytes: (character) => Buffer.byteLength(character),
};

/** Turns the daemon's bytes into events, however they are cut up. */
export async function* readEvents(
  input: AsyncIterable<Uint8Array>,
  length: EventLength,
): AsyncGenerator<ListenerEvent, void> {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const weigh = WEIGHTS[length];
  let headers: Record<string, string> | undefined;
  let text = '';
  let missing = 0;
  for await (const chunk of input) {
    for (const character of decoder.decode(chunk, { stream: true })) {
      if (headers || character !== '\n') {
        text += character;
        missing -= weigh(character);
      } else {
        headers = tokens(text.split(' '));
        if (!/^\d+$/.test(headers.len ?? '')) throw new Error(`not an event header: ${JSON.stringify(text)}`);
        missing = Number(headers.len);
        text = '';
      }
      if (headers && missing <= 0) {
        yield toEvent(headers, text);
        headers = undefined;
        text = '';
      }
    }
  }
}
