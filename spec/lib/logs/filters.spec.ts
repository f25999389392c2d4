import fc from 'fast-check';
import { CaptureSplitter } from '../../../lib/logs/capture';
import { LinePrefixer, LONGEST_LINE } from '../../../lib/logs/line-prefixer';
import { AnsiStripper } from '../../../lib/logs/strip-ansi';
import { anyCuts, cut } from '../../support/chunking';

const [BEGIN, END] = ['<!--XSUPERVISOR:BEGIN-->', '<!--XSUPERVISOR:END-->'];

const underAnyChunking = (check) => fc.assert(fc.property(anyCuts, check));

function through(filter, text, cuts) {
  return Buffer.concat([...cut(Buffer.from(text), cuts).map((chunk) => filter.push(chunk)), filter.end()]).toString();
}

function capture(text, cuts, maxbytes = 100) {
  const seen = { logged: '', messages: [] };
  const splitter = new CaptureSplitter(maxbytes, {
    text: (data, captured) => (seen.logged += captured ? '' : data),
    message: (data) => seen.messages.push(String(data)),
  });
  for (const chunk of cut(Buffer.from(text), cuts)) splitter.push(chunk);
  return { seen, splitter };
}

test('strip_ansi removes every control sequence and no text, however it is split', () => {
  const text = '\x1b[1;31mred\x1b[0m \x1b[2Gcolumn \x1b[?25lé \x1b[\nbroken \x1b';
  underAnyChunking((cuts) => expect(through(new AnsiStripper(), text, cuts)).toBe('red column é \nbroken \x1b'));
});

test('prefixes go on whole lines, and an unfinished one is finished at the end', () => {
  underAnyChunking((cuts) => {
    expect(through(new LinePrefixer(() => '$& é| '), 'one\n\n€ two', cuts)).toBe('$& é| one\n$& é| \n$& é| € two\n');
  });
});

test('an endless line is not held for ever', () => {
  expect(new LinePrefixer(() => '>').push(Buffer.alloc(LONGEST_LINE, 'x'))).toHaveLength(LONGEST_LINE + 2);
});

test('capture mode finds its tokens however they are split, and holds back nothing that cannot be one', () => {
  underAnyChunking((cuts) => {
    const { seen } = capture(`a<!-${BEGIN}one${END}b${BEGIN}${END}c`, cuts);
    expect(seen).toEqual({ logged: 'a<!-bc', messages: ['one', ''] });
  });
});

test('capture mode keeps the end of a long message, and logs a false start of a token at the end', () => {
  const { seen, splitter } = capture(`${BEGIN}${'x'.repeat(100)}tail${END}<!--X`, [7], 4);
  splitter.end();
  expect(seen).toEqual({ logged: '<!--X', messages: ['tail'] });
});
