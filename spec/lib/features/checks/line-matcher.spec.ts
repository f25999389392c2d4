import { LineMatcher } from '../../../../lib/features/checks/line-matcher';
import { Pattern } from '../../../../lib/features/patterns/pattern';

test.each([
  ['^ready in \\d+ ms$', 'ready in \x1b[1;32m42\x1b[0m ms\r\n', true],
  ['^up now', '\x1b[2K\x1b[32mup\x1b(B\x1b[m now', true],
  ['at http://é/!', 'at \x1b]8;;http://x/\x1b\\http://é/\x1b]8;;\x07!', true],
  ['INFO\\S+ ready', '\x1b[32mINFO\x1b[0m ready\n', true],
  ['INFO.{4} ready', '\x1b[32mINFO\x1b[0m ready\n', true],
  ['\\[\\d+mINFO', 'plain\n\x1b[32mINFO\x1b[0m ready\n', true],
  ['^$', 'a\n\x1b[0m', false],
  ['ready', '\x1b]never ended\nready\n', true],
  ['\\x1b\\[32mOK', '\x1b[32mOK\n', true],
  ['\\x1b\\[32mOK', '\x1b[31mOK\n', false],
])('%s in %j is %j, whole or byte by byte', (source, text, matches) => {
  for (const chunks of [[Buffer.from(text)], [...Buffer.from(text)].map((byte) => Buffer.of(byte))]) {
    const matcher = new LineMatcher(new Pattern(source));
    const results = chunks.map((chunk) => {
      matcher.push(chunk);
      return matcher.search({ steps: Infinity });
    });
    expect(results.includes(true)).toBe(matches);
  }
});

test.each([
  ['many lines', 'a line of ordinary output\n'.repeat(1000)],
  ['one line', 'a line of ordinary output '.repeat(1000)],
])('the search of %s stops when its budget is spent, and goes on from there', (_, text) => {
  const matcher = new LineMatcher(new Pattern('(\\w+) \\1$'));
  matcher.push(Buffer.from(`${text}up up\n`));
  expect([matcher.search({ steps: 10_000 }), matcher.isBehind]).toEqual([false, true]);
  let found = false;
  while (matcher.isBehind) found = matcher.search({ steps: 10_000 });
  expect([found, matcher.bytes]).toEqual([true, 0]);
});
