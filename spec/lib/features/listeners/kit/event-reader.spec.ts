import fc from 'fast-check';
import { readEvents } from '../../../../../lib/features/listeners/kit/event-reader';

const MEASURES = { characters: (text) => [...text].length, bytes: (text) => Buffer.byteLength(text) };

const frame = (name, payload, length = 'characters') =>
  `ver:3.0 server:s serial:7 pool:p poolserial:1 eventname:${name} len:${MEASURES[length](payload)}\n${payload}`;

async function eventsIn(text, length = 'characters', chunkSize = Infinity) {
  async function* chunks() {
    const bytes = Buffer.from(text);
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }
  const events = [];
  for await (const event of readEvents(chunks(), length)) events.push(event);
  return events;
}

it.each(Object.keys(MEASURES))('finds every payload under any chunking, counting %s', async (length) => {
  const payloads = fc.array(fc.string({ unit: fc.constantFrom('a', '\n', ':', ' ', '€', '😀', '\ufeff') }));
  await fc.assert(
    fc.asyncProperty(payloads, fc.integer({ min: 1, max: 200 }), async (sent, chunkSize) => {
      const events = await eventsIn(sent.map((each) => frame('TICK_5', each, length)).join(''), length, chunkSize);
      expect(events.map(({ payload }) => payload)).toEqual(sent);
    }),
  );
});

it('separates fields from data', async () => {
  const [log, remote] = await eventsIn(
    frame('PROCESS_LOG_STDOUT', 'processname:a pid:5\nx:y\nz') + frame('REMOTE_COMMUNICATION', 'type:a b:c\nhi'),
  );
  expect(log).toMatchObject({ name: 'PROCESS_LOG_STDOUT', serial: 7, headers: { pool: 'p' }, data: 'x:y\nz' });
  expect(log.fields).toEqual({ processname: 'a', pid: '5' });
  expect(remote.fields).toEqual({ type: 'a b:c' });
});

it('refuses a line that is not a header', async () => {
  await expect(eventsIn('hello\n')).rejects.toThrow('not an event header: "hello"');
});
