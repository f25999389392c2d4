import fc from 'fast-check';
import { wildcardPattern } from '../../../../lib/config/syntax/glob';

test('a star stands for any text', () => {
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });
  fc.assert(
    fc.property(text('a', '1', '*', '*', '?', '[ab]'), text('a', 'b', '1'), (wildcard, name) => {
      const plain = new RegExp(`^${wildcard.replaceAll('*', '.*').replaceAll('?', '.')}$`);
      expect(wildcardPattern(wildcard).test(name)).toBe(plain.test(name));
    }),
    { numRuns: 2000 },
  );
});

test('many stars do not backtrack', () => {
  expect(wildcardPattern(`${'*a'.repeat(20)}*b`).test('a'.repeat(255))).toBe(false);
});
