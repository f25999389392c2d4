import { parseEnvironment } from '../../../../lib/config/syntax/environment';

test.each([
  ['', {}],
  ['A=1,B=/x/y:z,', { A: '1', B: '/x/y:z' }],
  ['A="x, y",\nB = \'z\'', { A: 'x, y', B: 'z' }],
  ['A=1;B=2', { A: '1', B: '2' }],
  ['A="a\\b#c",B=""', { A: 'a\\b#c', B: '' }],
  [`A='say "hi"',B="'q'"`, { A: 'say "hi"', B: "'q'" }],
  ['A=u@h,B=héllo,C=,D=x=y', { A: 'u@h', B: 'héllo', C: '', D: 'x=y' }],
  [String.raw`A="{\"k\": \"v\"}",B="2"`, { A: '{"k": "v"}', B: '2' }],
  [String.raw`A=x\ y,B='it'\''s',C="\\\"\n",D=""`, { A: 'x y', B: "it's", C: '\\"\\n', D: '' }],
  [String.raw`A="C:\\dir\",B="\\"`, { A: 'C:\\\\dir\\', B: '\\\\' }],
  [String.raw`A=C:\dir`, { A: 'C:\\dir' }],
])('reads %j', (text, pairs) => expect(Object.fromEntries(parseEnvironment(text))).toEqual(pairs));

test('__proto__ is an ordinary name', () => {
  expect([...parseEnvironment('__proto__=1')]).toEqual([['__proto__', '1']]);
});

test.each([
  ['A=1,B=x y z', 'Unexpected end of key/value pairs'],
  ['A=1,B="x', 'No closing quotation'],
])('refuses %j, naming the key', (text, message) => {
  expect(() => parseEnvironment(text)).toThrow(
    expect.objectContaining({ message: expect.stringContaining(message), hint: expect.stringContaining("'B'") }),
  );
});
