import { parseEnvFile } from '../../../../lib/features/environment/env-file';

test.each([
  ['A=pa#ss', 'pa#ss'],
  ['A=#fff', '#fff'],
  ['A= # unset', ''],
  ['A=', ''],
  ["\texport A = it's so \t# why\n\n  # more", "it's so"],
  ['A: 1', '1'],
  ['A=1\nA=2\n', '2'],
  ['A="x # y\\nz" # why', 'x # y\nz'],
  ["A='one\nB=two $C'\n", 'one\nB=two $C'],
  ['# caf\0\nA=1', '1'],
])('reads %j', (text, value) => {
  expect([...parseEnvFile(text)]).toEqual([['A', value]]);
});

test('__proto__ is an ordinary name', () => {
  expect([...parseEnvFile('__proto__=1')]).toEqual([['__proto__', '1']]);
});

test.each(['set B=1', 'B', 'B="open', 'B= "a"b', '[section]', 'É=1'])('refuses %j by its line', (line) => {
  expect(() => parseEnvFile(`A='1\n2'\n${line}\nC=3\n`)).toThrow(/^line 3 is not NAME=value/);
});
