import fc from 'fast-check';
import { formatOverrides, parseOverrides } from '../../../../lib/features/overrides/file';

test('any names come back from the file as they went in', () => {
  const word = fc.oneof(fc.string({ minLength: 1 }), fc.string({ minLength: 1, unit: 'grapheme' }));
  const name = fc.tuple(word, word).map(([group, member]) => `${group.replaceAll(':', '_')}:${member}`);
  const state = fc.record({
    scaled: fc.dictionary(name, fc.record({ numprocs: fc.nat(), configured: fc.nat() })),
    disabledPrograms: fc.array(name),
    disabledProcesses: fc.array(name),
  });
  fc.assert(fc.property(state, (written) => expect(parseOverrides(formatOverrides(written))).toEqual(written)));
});
