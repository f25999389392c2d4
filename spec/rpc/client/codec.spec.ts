import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { decodeReply, encodeCall } from '../../../rpc/client/codec';
import { Fault } from '../../../rpc/contract/faults';

const reply = (value) => `<methodResponse><params><param><value>${value}</value></param></params></methodResponse>`;
const echoed = (value) =>
  decodeReply(
    encodeCall('m', [value]).replace('<methodName>m</methodName>', '').replaceAll('methodCall>', 'methodResponse>'),
  );

const text = fc
  .array(fc.oneof(fc.constantFrom(']]>', '<', '&', '&amp;', '\r', '\n', ' ', '😀'), fc.string()))
  .map((parts) => parts.join(''));

it('writes text so that a strict XML parser reads the same text', () => {
  fc.assert(
    fc.property(text, (value) => {
      let read = '';
      const parser = new SaxesParser();
      parser.on('text', (part) => (read += part));
      parser.write(encodeCall('m', [value])).close();
      expect(read).toBe(`m${value}`);
    }),
  );
});

it('reads back what it writes', () => {
  const scalar = fc.oneof(text, fc.maxSafeInteger(), fc.integer(), fc.boolean(), fc.constantFrom(0.5, 1e300));
  const value = fc.oneof(scalar, fc.array(fc.array(scalar)), fc.dictionary(text, scalar));
  fc.assert(fc.property(value, (each) => void expect(echoed(each)).toEqual(each)));
});

it('uses <i8> only past 32 bits', () => {
  expect(encodeCall('m', [2 ** 31 - 1, 2 ** 31])).toMatch(/<int>2147483647<.*<i8>2147483648</);
});

it('sends text that XML cannot hold as base64', () => {
  expect(echoed('\x1b[1m\0é')).toEqual(Buffer.from('\x1b[1m\0é'));
});

it('treats __proto__ as an ordinary member', () => {
  expect(Object.entries(echoed(JSON.parse('{"__proto__":{"a":1}}')))).toEqual([['__proto__', { a: 1 }]]);
});

it.each([undefined, NaN, () => 1])('refuses %p, which would otherwise be dropped or mangled', (value) => {
  expect(() => encodeCall('m', [value])).toThrow('XML-RPC cannot carry');
});

it("reads the control characters that Supervisor's own replies contain", () => {
  expect(decodeReply(reply('<string>\x1b[31mred</string>'))).toBe('\x1b[31mred');
});

it('throws a fault as a Fault', () => {
  const members =
    '<member><name>faultCode</name><value><int>10</int></value></member>' +
    '<member><name>faultString</name><value>BAD_NAME: x</value></member>';
  const xml = `<methodResponse><fault><value><struct>${members}</struct></value></fault></methodResponse>`;
  expect(() => decodeReply(xml)).toThrow(new Fault(10, 'BAD_NAME: x'));
});

it.each(['', 'hello', '<html><body>hi</body></html>', reply('<int>1</int>').slice(0, -30)])('refuses %j', (xml) => {
  expect(() => decodeReply(xml)).toThrow('not XML-RPC');
});
