import fc from 'fast-check';
import { ListenerProtocol, MAX_RESULT_BYTES } from '../../../lib/events/listener-protocol';
import { anyCuts, cut } from '../../support/chunking';

/** What the protocol makes of the chunks, given an event at each READY. */
function hear(chunks) {
  const heard = [];
  const protocol = new ListenerProtocol({
    ready: () => (protocol.state = 'BUSY'),
    result: (body) => heard.push(body.toString('hex')),
    violation: (detail) => heard.push({ violation: detail }),
  });
  for (const chunk of chunks) {
    const reused = Buffer.from(chunk);
    protocol.push(reused);
    reused.fill(0);
  }
  return heard;
}

test('any results come through whole under any chunking', () => {
  const check = (bodies, cuts) => {
    const stream = Buffer.concat(bodies.flatMap((body) => [Buffer.from(`READY\nRESULT ${body.length}\n`), body]));
    expect(hear(cut(stream, cuts))).toEqual(bodies.map((body) => Buffer.from(body).toString('hex')));
  };
  fc.assert(fc.property(fc.array(fc.uint8Array({ maxLength: 200 })), anyCuts, check), { numRuns: 300 });
});

test('garbage has the same outcome under any chunking', () => {
  const pieces = fc.array(fc.oneof(fc.constantFrom('READY\n', 'RESULT 2\n', 'OK', 'RESULT -1\n', '\n'), fc.string()));
  const check = (words, cuts) => {
    const stream = Buffer.from(`READY\n${words.join('')}`);
    expect(hear(cut(stream, cuts))).toEqual(hear([stream]));
  };
  fc.assert(fc.property(pieces, anyCuts, check), { numRuns: 500 });
});

test.each([
  ['READY\noops\n', "bad result line: 'oops'"],
  [`READY\n${'x'.repeat(500)}`, `bad result line: '${'x'.repeat(128)}'`],
  [`READY\nRESULT ${MAX_RESULT_BYTES + 1}\n`, `a result may have at most ${MAX_RESULT_BYTES} bytes`],
  ['hi\n', undefined],
])('a violation is reported once (%#)', (text, violation) => {
  expect(hear([text, 'READY\nRESULT 2\nOK'])).toEqual([{ violation }]);
});
