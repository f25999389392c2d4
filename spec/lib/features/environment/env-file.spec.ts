import { execFileSync } from 'node:child_process';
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
  [String.raw`A=C:\dir\1`, String.raw`C:\dir\1`],
  [String.raw`A={"k":"a\"b"}`, String.raw`{"k":"a\"b"}`],
  [String.raw`A='it\'s'`, String.raw`it\'s`],
  ['A="C:\\dir\\"\n', 'C:\\dir\\'],
  ['A=`a "b" \\n`', 'a "b" \\n'],
])('reads %j', (text, value) => {
  expect([...parseEnvFile(text)]).toEqual([['A', value]]);
});

test.each([
  [String.raw`"{\"k\":1}"`, '{"k":1}'],
  [String.raw`"old\\new"`, 'old\\new'],
  [String.raw`"ends\\" # "why"`, 'ends\\'],
  ['"\\$HOME \\`id\\` \\q \\\'"', "$HOME `id` \\q \\'"],
  ['"one\\\ntwo"', 'onetwo'],
  ['one\\\ntwo', 'onetwo'],
  [String.raw`a\ b\#c\\d\$e\'f\"`, 'a b#c\\d$e\'f"'],
  [String.raw`a\  # why`, 'a '],
  [String.raw`a\ #b`, 'a #b'],
  [String.raw`a\\ `, 'a\\'],
  [String.raw`'a\\b\n\'`, 'a\\\\b\\n\\'],
  [String.raw`'it'\''s'`, "it's"],
  [`'it'"'"'s'`, "it's"],
  ['"a b"/c#d # why', 'a b/c#d'],
])('reads A=%s as sh does', (written, value) => {
  const text = `A=${written}\nB='2'\nC="3"\n`;
  expect(Object.fromEntries(parseEnvFile(text))).toEqual({ A: value, B: '2', C: '3' });
  expect(execFileSync('sh', ['-c', `${text}printf %s "$A"`], { encoding: 'utf8' })).toBe(value);
});

test('__proto__ is an ordinary name', () => {
  expect([...parseEnvFile('__proto__=1')]).toEqual([['__proto__', '1']]);
});

test.each(['set B=1', 'B', 'B="open', 'B= "a" b', '[section]', 'É=1'])('refuses %j by its line', (line) => {
  expect(() => parseEnvFile(`A='1\n2'\n${line}\nC=3\n`)).toThrow(/^line 3 is not NAME=value/);
});
