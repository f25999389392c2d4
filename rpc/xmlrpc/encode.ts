// Writes replies byte for byte as Python's xmlrpc does, since hand-made clients depend on its habits.
import type { Fault } from '../contract/faults';

const PROLOG = "<?xml version='1.0'?>\n<methodResponse>\n";
const ARRAY_START = '<value><array><data>\n';
const ARRAY_END = '</data></array></value>\n';
const PIECE_LENGTH = 32 * 1024;

// eslint-disable-next-line no-control-regex -- these are what XML 1.0 forbids
const NEEDS_ESCAPING = /[\0-\x08\x0b-\x1f&<>\ufffe\uffff]/;
// eslint-disable-next-line no-control-regex -- as above
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]+/g;
/** Long text is escaped in slices, since a global replace holds all its matches in memory at once. */
const SLICE_LENGTH = 1 << 20;

/** Characters that XML cannot carry become U+FFFD, as lone surrogates do on their way to UTF-8. */
export function escapeXml(text: string): string {
  if (!NEEDS_ESCAPING.test(text)) return text;
  let escaped = '';
  for (let start = 0; start < text.length; start += SLICE_LENGTH) {
    escaped += text
      .slice(start, start + SLICE_LENGTH)
      .replace(/&/g, '&amp;')
      .replace(/</g, '&lt;')
      .replace(/>/g, '&gt;')
      .replace(/\r/g, '&#13;')
      .replace(FORBIDDEN, (run) => '\ufffd'.repeat(run.length));
  }
  return escaped;
}

function encodeNumber(value: number): string {
  if ((value | 0) === value) return `<value><int>${value}</int></value>\n`;
  // Several clients mishandle <i8>, so it is kept for what would not fit otherwise.
  if (Number.isSafeInteger(value)) return `<value><i8>${value}</i8></value>\n`;
  if (Number.isFinite(value)) return `<value><double>${value}</double></value>\n`;
  throw new Error(`XML-RPC cannot carry ${value}`);
}

const MAX_REMEMBERED_NAMES = 256;
const memberPrefixes = new Map<string, { other: string; string: string; int: string }>();

/**
 * The XML that precedes a member's value is cached by name: a long reply repeats a few names, and its cost grows with
 * the number of strings joined.
 */
function prefixesOf(name: string) {
  const known = memberPrefixes.get(name);
  if (known) return known;
  const prefix = (type: string) => ['<member>\n<name>', escapeXml(name), '</name>\n', type].join('');
  const made = { other: prefix(''), string: prefix('<value><string>'), int: prefix('<value><int>') };
  if (memberPrefixes.size >= MAX_REMEMBERED_NAMES) memberPrefixes.clear();
  if (name.length <= 64) memberPrefixes.set(name, made);
  return made;
}

function encodeMember(name: string, value: unknown): string {
  const opening = prefixesOf(name);
  if (typeof value === 'string') return `${opening.string}${escapeXml(value)}</string></value>\n</member>\n`;
  if (typeof value === 'number' && (value | 0) === value) return `${opening.int}${value}</int></value>\n</member>\n`;
  return `${opening.other}${encodeValue(value)}</member>\n`;
}

function encodeObject(value: object): string {
  if (Array.isArray(value)) {
    let xml = ARRAY_START;
    for (const item of value) xml += encodeValue(item);
    return xml + ARRAY_END;
  }
  if (Buffer.isBuffer(value)) return `<value><base64>\n${value.toString('base64')}\n</base64></value>\n`;
  if (value instanceof Date) {
    const stamp = value.toISOString().replaceAll('-', '').slice(0, 17);
    return `<value><dateTime.iso8601>${stamp}</dateTime.iso8601></value>\n`;
  }
  let xml = '<value><struct>\n';
  for (const name of Object.keys(value)) {
    const member = (value as Record<string, unknown>)[name];
    if (member !== undefined) xml += encodeMember(name, member);
  }
  return `${xml}</struct></value>\n`;
}

export function encodeValue(value: unknown): string {
  if (typeof value === 'string') return `<value><string>${escapeXml(value)}</string></value>\n`;
  if (typeof value === 'number') return encodeNumber(value);
  if (typeof value === 'boolean') return `<value><boolean>${value ? 1 : 0}</boolean></value>\n`;
  if (value === null || value === undefined) return '<value><nil/></value>';
  if (typeof value === 'object') return encodeObject(value);
  throw new Error(`XML-RPC cannot carry a ${typeof value}`);
}

/** Gives a long array in several pieces, since allocating one large string or Buffer takes several times as long. */
export function encodeResult(value: unknown): string[] {
  const [before, after] = [`${PROLOG}<params>\n<param>\n`, '</param>\n</params>\n</methodResponse>\n'];
  if (!Array.isArray(value)) return [before + encodeValue(value) + after];
  const pieces: string[] = [];
  let xml = before + ARRAY_START;
  for (const item of value) {
    xml += encodeValue(item);
    if (xml.length < PIECE_LENGTH) continue;
    pieces.push(xml);
    xml = '';
  }
  return [...pieces, xml + ARRAY_END + after];
}

export function encodeFault({ code, message }: Fault): string {
  return `${PROLOG}<fault>\n${encodeValue({ faultCode: code, faultString: message })}</fault>\n</methodResponse>\n`;
}
