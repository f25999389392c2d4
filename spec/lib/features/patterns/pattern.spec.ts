import fc from 'fast-check';
import { Pattern, TooMuchWork } from '../../../../lib/features/patterns/pattern';

const find = (source, text, steps = 10_000_000) => new Pattern(source).find(text, { steps });

function findStepByStep(pattern, text) {
  const search = pattern.search(text);
  while (search && !search.advance({ steps: 1 }));
  return search?.match;
}

const { alternatives } = fc.letrec((tie) => ({
  alternatives: fc.array(tie('sequence'), { minLength: 1, maxLength: 2 }).map((each) => each.join('|')),
  sequence: fc.array(tie('term'), { maxLength: 3 }).map((each) => each.join('')),
  term: fc.oneof(
    { maxDepth: 3 },
    fc.tuple(tie('character'), tie('count')).map((each) => each.join('')),
    fc.constantFrom('^', '$', '\\b', '\\B'),
    fc
      .tuple(fc.constantFrom('(', '(', '(?:', '(?=', '(?!'), tie('alternatives'), tie('count'))
      .map(([open, inner, count]) => `${open}${inner})${count}`),
    fc.tuple(fc.constantFrom('(?<=', '(?<!'), tie('alternatives')).map(([open, inner]) => `${open}${inner})`),
  ),
  character: fc.constantFrom('a', 'a', 'b', '.', '[^a]', '\\w', '\\s', '\\1', '\\2'),
  count: fc.constantFrom('', '', '', '*', '+', '?', '*?', '+?', '??', '{2}', '{0,2}', '{1,2}?', '{2,}'),
}));

test('finds what RegExp finds, at once or step by step', () => {
  const texts = fc.array(fc.string({ unit: fc.constantFrom('a', 'b', ' '), maxLength: 6 }), { minLength: 5 });
  fc.assert(
    fc.property(alternatives, texts, (source, each) => {
      const [ours, theirs] = [new Pattern(source), new RegExp(source)];
      const expected = each.map((text) => theirs.exec(text)?.[0]);
      expect(each.map((text) => ours.find(text, { steps: Infinity }))).toEqual(expected);
      expect(each.map((text) => findStepByStep(ours, text))).toEqual(expected);
    }),
    { numRuns: 3000 },
  );
});

test.each([
  ['(?<word>\\w+) \\k<word>', 'so it it is', 'it it'],
  ['(?<=\\1(ab))c', 'abc ababc!', 'c'],
  ['^(?:(a)|b)*\\1c', 'abc', 'abc'],
  ['a{,2}]\\8\\101\\c', 'a{,2}]8A\\c', 'a{,2}]8A\\c'],
  ['[é😀]+\\s', 'né😀\u00a0', 'é😀\u00a0'],
  ['a.b', 'a\rb', undefined],
  ['x{2,2000000000}', 'xxx', 'xxx'],
  ['(?i:re(a)dy\\1)!', 'REaDYA! readya!', 'REaDYA!'],
  ['(?i:a(?-i:b))', 'AB Ab', 'Ab'],
  ['(?ms:^b.c$)', 'a\rb\rc\rd', 'b\rc'],
])('%s in %j is %j', (source, text, match) => {
  expect(find(source, text)).toBe(match);
});

test.each(['^(a+)+$', '(a|a?)*$(?<!!)', '(a*)*\\d', '.*.*.*.*\\d', '(?=(a+)+\\d)', '(?=.*!)\\d', '(?<=^.*?)\\d'])(
  '%s takes steps in proportion to the text',
  (source) => {
    const text = `${'a'.repeat(20_000)}!`;
    expect(find(source, text, text.length * new Pattern(source).stepsPerCharacter)).toBeUndefined();
  },
);

test('a back-reference to the same text each time takes steps in proportion to the text', () => {
  const text = `${'"key":"value",'.repeat(1000)} already`;
  expect(find('(["\']).*ready\\1', text, 50 * text.length)).toBeUndefined();
});

test('hundreds of repetitions take steps in proportion to a long text', () => {
  const source = Array.from({ length: 300 }, (_, index) => `\\s*[wW]${index}`).join('|');
  const text = `${' '.repeat(65_000)}5`;
  expect(find(source, text, 300 * 10 * text.length)).toBeUndefined();
}, 300_000);

test.each(['^(a+)+\\1$', '((){99999}){99999}'])('%s runs out of steps', (source) => {
  expect(() => find(source, `${'a'.repeat(60)}!`, 1_000_000)).toThrow(TooMuchWork);
});
