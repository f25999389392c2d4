// File names, arguments and variables are bytes, which need not be UTF-8. As in Python, a byte that is not part of a
// character is kept in a string as the lone surrogate U+DC00 + byte, and turns back into that byte on its way out.
import { isUtf8 } from 'node:buffer';

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

function sequenceLength(lead: number): number {
  return lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1;
}

export function fromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let [text, decoded] = ['', 0];
  for (let at = 0; at < bytes.length;) {
    const lead = bytes.readUInt8(at);
    const length = sequenceLength(lead);
    if (lead < 0x80 || isUtf8(bytes.subarray(at, at + length))) {
      at += length;
    } else {
      text += bytes.toString('utf8', decoded, at) + String.fromCharCode(ESCAPE_BASE + lead);
      decoded = ++at;
    }
  }
  return text + bytes.toString('utf8', decoded);
}

export function hasEscapedBytes(text: string): boolean {
  return ESCAPED_BYTE.test(text);
}

export function toBytes(text: string): Buffer {
  if (!hasEscapedBytes(text)) return Buffer.from(text);
  const encode = (piece: string, index: number) =>
    index % 2 === 0 ? Buffer.from(piece) : Buffer.of(piece.charCodeAt(0) - ESCAPE_BASE);
  return Buffer.concat(text.split(ESCAPED_BYTE).map(encode));
}

/** Whether Node, which decodes with replacement, may have lost bytes in making this string. */
export function mayHaveLostBytes(text: string): boolean {
  return text.includes('\ufffd');
}

/** The strings of a block in which each ends in NUL, such as /proc/self/environ. */
export function fromBlock(block: Buffer): string[] {
  return fromBytes(block).split('\0').slice(0, -1);
}

export function toBlock(entries: readonly string[]): Buffer {
  if (entries.some((entry) => entry.includes('\0'))) throw new Error('a NUL byte cannot be passed to a program');
  return toBytes(entries.length === 0 ? '' : `${entries.join('\0')}\0`);
}
