import fc from 'fast-check';
import { splitCommand } from '../../../lib/config/shell-words';

test.each([
  ['', []],
  [' a\tb\n c ', ['a', 'b', 'c']],
  [`a"b c"'d e' "" ''`, ['ab cd e', '', '']],
  [String.raw`a\ b "c\"d\\e\f" 'g\h'`, ['a b', String.raw`c"d\e\f`, String.raw`g\h`]],
  ['echo $HOME #x a;b | c', ['echo', '$HOME', '#x', 'a;b', '|', 'c']],
])('splits %j', (command, words) => expect(splitCommand(command)).toEqual(words));

test.each([
  ['a "b', 'No closing quotation'],
  ["a 'b\\", 'No closing quotation'],
  ['a \\', 'No escaped character'],
  ['a "b\\', 'No escaped character'],
])('refuses %j', (command, message) => expect(() => splitCommand(command)).toThrow(message));

test('quoted words come back as they were', () => {
  const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;
  const property = fc.property(fc.array(fc.string()), (words) => {
    expect(splitCommand(words.map(quote).join(' '))).toEqual(words);
  });
  fc.assert(property);
});
