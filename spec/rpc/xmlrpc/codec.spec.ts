import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { MAX_XML_DEPTH } from '../../../rpc/limits';
import { decodeCall } from '../../../rpc/xmlrpc/decode';
import { encodeResult, encodeValue } from '../../../rpc/xmlrpc/encode';

const callWith = (value) =>
  `<methodCall><methodName>m</methodName><params><param>${value}</param></params></methodCall>`;
const decodeValue = (xml) => decodeCall(Buffer.from(callWith(xml))).params[0];

const xmlText = fc.string({
  unit: fc.oneof(fc.constantFrom(...'<>&"\']\r\n\t '), fc.string({ unit: 'grapheme', maxLength: 1 })),
});
const { anyValue } = fc.letrec((tie) => ({
  anyValue: fc.oneof(
    { maxDepth: 4 },
    xmlText,
    fc.boolean(),
    fc.maxSafeInteger(),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    fc.nat().map((seconds) => new Date(seconds * 1000)),
    fc.array(tie('anyValue')),
    fc.dictionary(xmlText, tie('anyValue'), { noNullPrototype: true }),
  ),
}));

test('any value survives a round trip', () => {
  const check = (value) => expect(decodeValue(encodeValue(value))).toEqual(value);
  fc.assert(fc.property(anyValue, check), { numRuns: 300 });
});

test('any string at all gives well-formed XML', () => {
  const anyUnits = fc.array(fc.oneof(fc.nat(0x7f), fc.nat(0xffff), fc.constantFrom(0xd800, 0xdfff, 0xfffe, 0xffff)));
  const check = (units) => {
    const text = String.fromCharCode(...units);
    const sent = Buffer.from(encodeResult({ [text]: text }).join('')).toString();
    expect(() => new SaxesParser().write(sent).close()).not.toThrow();
  };
  fc.assert(fc.property(anyUnits, check), { numRuns: 500 });
});

test('a damaged call is read or refused, and does not affect the next', () => {
  const check = (value, at, length, noise) => {
    const whole = Buffer.from(callWith(encodeValue(value)));
    const start = at % whole.length;
    let outcome;
    try {
      outcome = decodeCall(Buffer.concat([whole.subarray(0, start), noise, whole.subarray(start + length)]));
    } catch (error) {
      outcome = error;
    }
    expect(outcome.params ? 'read' : outcome.constructor.name).toMatch(/^(read|Error|EncodingError)$/);
    expect(decodeCall(whole)).toEqual({ name: 'm', params: [value] });
  };
  fc.assert(fc.property(anyValue, fc.nat(), fc.nat(400), fc.uint8Array(), check), { numRuns: 500 });
});

test('the shortcut for plain calls agrees with the full parser, on damaged ones too', () => {
  const outcome = (xml) => {
    try {
      return decodeCall(Buffer.from(xml));
    } catch {
      return 'refused';
    }
  };
  const plainValue = fc
    .json({ maxDepth: 2, stringUnit: fc.constantFrom(...'ab ]é\n') })
    .map((text) => JSON.parse(text));
  const noise = fc.constantFrom(
    '',
    '',
    '<',
    '>',
    ']]>',
    '\r',
    '\x01',
    'x',
    '</value>',
    '<value>',
    '<data/>',
    '<?xml version="1.0"?>',
  );
  const check = (value, at, length, inserted) => {
    const whole = callWith(encodeValue(value));
    const start = at % (whole.length + 1);
    const xml = whole.slice(0, start) + inserted + whole.slice(start + length);
    // A comment changes nothing, but is more than the shortcut reads.
    expect(outcome(xml)).toEqual(outcome(`${xml}<!---->`));
  };
  fc.assert(fc.property(plainValue, fc.nat(), fc.nat(2), noise, check), { numRuns: 3000 });
});

test('writes what strict clients expect', () => {
  expect(encodeResult({ n: 2 ** 31 - 1, big: 2 ** 31, s: '\x1b\r', b: true }).join('')).toBe(
    "<?xml version='1.0'?>\n<methodResponse>\n<params>\n<param>\n<value><struct>\n" +
      '<member>\n<name>n</name>\n<value><int>2147483647</int></value>\n</member>\n' +
      '<member>\n<name>big</name>\n<value><i8>2147483648</i8></value>\n</member>\n' +
      '<member>\n<name>s</name>\n<value><string>\ufffd&#13;</string></value>\n</member>\n' +
      '<member>\n<name>b</name>\n<value><boolean>1</boolean></value>\n</member>\n' +
      '</struct></value>\n</param>\n</params>\n</methodResponse>\n',
  );
});

test('a long list is written as a short one is', () => {
  const list = Array.from({ length: 5000 }, (_, number) => ({ name: `é${number}` }));
  expect(encodeResult(list).join('')).toBe(encodeResult('')[0].replace(encodeValue(''), encodeValue(list)));
});

test('a value without a type is a string', () => {
  expect(decodeValue('<value> a </value>')).toBe(' a ');
});

test('__proto__ is an ordinary member', () => {
  const struct = decodeValue('<value><struct><member><name>__proto__</name><value>x</value></member></struct></value>');
  expect(Object.entries(struct)).toEqual([['__proto__', 'x']]);
});

test.each([
  [`<!DOCTYPE m [<!ENTITY e "x">]>${callWith('<value>&e;</value>')}`, /document type/],
  [callWith('<value>&e;</value>'), /undefined entity/],
  [callWith('<value>&constructor;</value>'), /undefined entity/],
  [callWith('<value><array><data>'.repeat(100_000)), `more than ${MAX_XML_DEPTH} deep`],
  [callWith('<value><int>1.5</int></value>'), /not a valid int/],
  ['<methodCall/>', /no method name/],
])('refuses what it must (%#)', (xml, reason) => {
  expect(() => decodeCall(Buffer.from(xml))).toThrow(reason);
});

test('a call is UTF-8 whatever it declares, as in Supervisor, and failing that what it declares', () => {
  const call = (encoding, text) =>
    `<?xml version="1.0" encoding="${encoding}"?><methodCall><methodName>${text}</methodName></methodCall>`;
  const bodies = [
    Buffer.from(call('iso-8859-1', 'é€')),
    Buffer.from(call('unheard-of', 'é€')),
    Buffer.from(`\ufeff${call('utf-8', 'é€')}`),
    Buffer.from(call('windows-1252', '\xe9\x80'), 'latin1'),
    Buffer.from(call('utf-16', 'é€'), 'utf16le'),
    Buffer.from(`\ufeff${call('utf-16', 'é€')}`, 'utf16le').swap16(),
  ];
  expect(bodies.map((body) => decodeCall(body).name)).toEqual(Array(6).fill('é€'));
  expect(() => decodeCall(Buffer.from(call('utf-8', '\xe9'), 'latin1'))).toThrow('not valid utf-8');
});
