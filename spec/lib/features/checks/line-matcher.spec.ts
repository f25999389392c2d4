import { LineMatcher } from '../../../../lib/features/checks/line-matcher';
import { Pattern } from '../../../../lib/features/patterns/pattern';

test.each([
  ['^ready in \\d+ ms$', 'ready in \x1b[1;32m42\x1b[0m ms\r\n', true],
  ['^up now', '\x1b[2K\x1b[32mup\x1b(B\x1b[m now', true],
  ['at http://é/!', 'at \x1b]8;;http://x/\x1b\\http://é/\x1b]8;;\x07!', true],
  ['\\d', '\x1b[38;5;208mstarting\x1b[0m\n', false],
  ['^$', 'a\n\x1b[0m', false],
  ['ready', '\x1b]never ended\nready\n', true],
  ['\\x1b\\[32mOK', '\x1b[32mOK\n', true],
  ['\\x1b\\[32mOK', '\x1b[31mOK\n', false],
])('%s in %j is %j, whole or byte by byte', (source, text, matches) => {
  for (const chunks of [[Buffer.from(text)], [...Buffer.from(text)].map((byte) => Buffer.of(byte))]) {
    const matcher = new LineMatcher(new Pattern(source));
    const results = chunks.map((chunk) => {
      matcher.push(chunk);
      return matcher.search();
    });
    expect(results.includes('match')).toBe(matches);
  }
});

test('much work is spread over turns', () => {
  const matcher = new LineMatcher(new Pattern('(\\w+) \\1$'));
  matcher.push(Buffer.from(`${'a line of ordinary output\n'.repeat(10_000)}up up\n`));
  const results = [matcher.search()];
  while (results.at(-1) === 'more to search') results.push(matcher.search());
  expect([results[0], results.at(-1)]).toEqual(['more to search', 'match']);
});
