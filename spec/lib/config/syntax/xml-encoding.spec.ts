import { decodeXml } from '../../../../lib/config/syntax/xml-encoding';

const declaration = (encoding) => `<?xml version="1.0" encoding='${encoding}'?>\n`;
const declaring = (encoding, bytes) => Buffer.from(`${declaration(encoding)}<a>${bytes}</a>`, 'latin1');
const textOf = (bytes) => /<a>(.*)<\/a>/su.exec(decodeXml(bytes))[1];

test.each([
  ['UTF-8', '\xc3\xa8', 'è'],
  ['ISO-8859-1', '\xe8\x80\xc3\xa8', 'è\x80Ã¨'],
  ['latin_1', '\xe8', 'è'],
  ['Windows-1252', '\x80\x93\x9f\xe8', '€“Ÿè'],
  ['ISO-8859-15', '\xa3\xa4\xbd\xbe\xbf', '£€œŸ¿'],
  ['us-ascii', 'x', 'x'],
  ['utf-16', '\xc3\xa8', 'è'],
  ['KOI8-R', '\xc4\xc1', 'да'],
  ['Shift_JIS', '\x93\xfa', '日'],
])('reads what declares %s', (encoding, bytes, text) => expect(textOf(declaring(encoding, bytes))).toBe(text));

test('a byte order mark, or the zeros of UTF-16, win over the declaration', () => {
  const xml = `${declaration('ISO-8859-1')}<a>è😀</a>`;
  const wide = [xml, `\ufeff${xml}`].map((text) => Buffer.from(text, 'utf16le'));
  const all = [Buffer.from(`\ufeff${xml}`), ...wide, ...wide.map((bytes) => Buffer.from(bytes).swap16())];
  expect(all.map(textOf)).toEqual(Array(5).fill('è😀'));
});

test.each([
  [declaring('klingon', 'x'), "the encoding 'klingon' is not supported", 1],
  [Buffer.from('fffe00003c000000', 'hex'), "'UTF-32' is not supported", 1],
  [declaring('utf-8', '\n\xe8'), 'not valid utf-8', 3],
  [Buffer.from('<a>\n\xe8</a>', 'latin1'), 'not valid UTF-8', 2],
])('refuses what it would have to guess (%#)', (bytes, message, line) => {
  expect(() => decodeXml(bytes)).toThrow(expect.objectContaining({ message: expect.stringContaining(message), line }));
});
