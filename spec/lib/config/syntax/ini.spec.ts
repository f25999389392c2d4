import fc from 'fast-check';
import { ConfigError } from '../../../../lib/config/errors';
import { Diagnostics } from '../../../../lib/config/diagnostics';
import { parseIni } from '../../../../lib/config/syntax/ini';
import { PROGRAM_KEYS } from '../../../../lib/config/keys/program';
import { loadFiles } from '../support';

function parse(text) {
  const [sections, report] = [new Map(), new Diagnostics()];
  parseIni(text, { file: 'f', here: '/' }, sections, report);
  report.throwIfFailed();
  return [...sections].map(([name, { entries }]) => [name, [...entries].map(([key, { value }]) => [key, value])]);
}

test.each([
  ['k=a ; gone', 'a'],
  ['k: a\t# gone', 'a'],
  ['k=a;kept b#kept', 'a;kept b#kept'],
  ['k="a ; gone"', '"a'],
  ['k=a;b ;c #d', 'a;b ;c'],
  ['K  =  a=b:c  ', 'a=b:c'],
  ['k=\n  a\n\n  ; gone\n\tb ; gone\n\n', '\na\n\nb'],
  ['k=first\n[s]\nk=last', 'last'],
])('reads %j', (text, value) => expect(parse(`[s] ; gone\n${text}`)).toEqual([['s', [['k', value]]]]));

test('any layout of the same settings gives the same result', () => {
  const name = fc.stringMatching(/^[a-z_]{1,8}$/);
  const pairs = (value) => fc.uniqueArray(fc.tuple(name, value), { selector: ([key]) => key });
  const layout = fc.record({
    indent: fc.constantFrom('', '  ', '\t'),
    delimiter: fc.constantFrom('=', ' = ', ':', '\t:\t'),
    end: fc.constantFrom('\n', '  \n', ' ; note\n', '\n\n# note\n'),
    upper: fc.boolean(),
  });
  const value = fc.stringMatching(/^[\w/%"[]([\w =:,'\]]*\w)?$/);
  const property = fc.property(pairs(pairs(value)), layout, (sections, { indent, delimiter, end, upper }) => {
    const lines = sections.flatMap(([header, entries]) => [
      `[${header}]`,
      ...entries.map(([key, text]) => indent + (upper ? key.toUpperCase() : key) + delimiter + text),
    ]);
    const text = lines.join(end);
    expect(parse(text)).toEqual(sections);
  });
  fc.assert(property);
});

test('whatever a file holds, it loads or gives a ConfigError', async () => {
  const piece = fc.constantFrom(
    ...'%()"\'\\,:=-1 ~/\n;['.split(''),
    '%(here)s',
    'true',
    'tcp://',
    'log:',
    '9'.repeat(30),
  );
  const value = fc.oneof(
    fc.string(),
    fc.array(piece).map((pieces) => pieces.join('')),
  );
  const line = fc.tuple(fc.constantFrom(...Object.keys(PROGRAM_KEYS)), value).map((pair) => pair.join('='));
  const plausible = fc.array(line).map((lines) => `[supervisord]\n[program:a]\ncommand=x\n${lines.join('\n')}`);
  const content = fc.oneof(
    { arbitrary: plausible, weight: 4 },
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  );
  const property = fc.asyncProperty(content, async (text) => {
    const outcome = await loadFiles({ 'main.conf': text }).catch((error) => error);
    if (!(outcome instanceof ConfigError)) expect(outcome).toHaveProperty('groups');
  });
  await fc.assert(property, { numRuns: 300 });
});
