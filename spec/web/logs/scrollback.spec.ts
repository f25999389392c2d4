import fc from 'fast-check';
import { MAX_LINES, Scrollback } from '../../../web/logs/scrollback';

function linesOf(...pieces) {
  const scrollback = new Scrollback();
  for (const piece of pieces) scrollback.append(piece);
  return scrollback.lines;
}

test('colours become styles, and carry over to the next line', () => {
  const [first, second] = linesOf('a\x1b[1;31mb\nc\x1b[0;38;5;196;48;2;1;2;3md\x1b[m\x1b[104me');
  expect(first.runs).toEqual([
    { text: 'a', style: {} },
    { text: 'b', style: { fontWeight: '700', color: 'var(--ansi-1)' } },
  ]);
  expect(second.runs.map(({ style }) => style)).toEqual([
    first.runs[1].style,
    { color: 'rgb(255 0 0)', backgroundColor: 'rgb(1 2 3)' },
    { backgroundColor: 'var(--ansi-12)' },
  ]);
});

test('other controls vanish, and a carriage return starts the line over', () => {
  const lines = linesOf('\x1b[2K\x1b]0;title\x07a\x1b(B\tb\r\n10%\r99%\nhalf\x1b[3');
  expect(lines.map(({ text }) => text)).toEqual(['a\tb', '99%', 'half']);
});

test('it makes no difference where the pieces end', () => {
  const log = fc.string({
    unit: fc.constantFrom('a', '\n', '\r', '\x1b', '[', '31', ';', 'm', '\x1b[1m'),
    size: 'medium',
  });
  const property = fc.property(log, log, (start, end) => {
    expect(linesOf(start, end)).toEqual(linesOf(start + end));
  });
  fc.assert(property);
});

test('neither many lines nor an endless one make it grow for ever', () => {
  expect(linesOf('x\n'.repeat(MAX_LINES), 'y\n'.repeat(5))).toHaveLength(MAX_LINES);
  expect(linesOf('x'.repeat(9000)).map(({ text }) => text.length)).toEqual([4000, 4000, 1000]);
});
