import { isUtf8 } from 'node:buffer';
import { closeSync, readSync } from 'node:fs';
import { openSync } from '../../os/fs';
import { ConfigError } from '../errors';

const LARGEST_FILE = 16 * 1024 * 1024;

/** Stands for bytes that are not text. They are harmless in a comment, so it is for the parser to refuse them. */
export const UNREADABLE = '\0';

export const ENCODING_HINT = 'Save the file in the UTF-8 encoding.';

const chunk = Buffer.allocUnsafe(16 * 1024);

/** Goes by what it reads and not by the size on disk, so that pipes work and /dev/zero ends. */
export function readBounded(path: string): Buffer {
  const fd = openSync(path, 'r');
  try {
    const chunks: Buffer[] = [];
    for (let total = 0; total <= LARGEST_FILE;) {
      const count = readSync(fd, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(chunk.subarray(0, count)));
      total += count;
    }
    const message = `config file ${path} is larger than the limit of ${LARGEST_FILE / 1024 / 1024}MB`;
    throw new ConfigError([{ message, file: path }]);
  } finally {
    closeSync(fd);
  }
}

/** Gives undefined for bytes that are not UTF-16. */
export function decodeUtf16(bytes: Buffer): string | undefined {
  const head = bytes.toString('hex', 0, 4);
  const even = bytes.subarray(0, bytes.length & ~1);
  // Without a byte order mark, UTF-16 shows in the zeros of the first two characters.
  if (/^(fffe|(?!00)..00..00)/.test(head)) return even.toString('utf16le');
  if (/^(feff|00(?!00)..00)/.test(head)) return Buffer.from(even).swap16().toString('utf16le');
  return undefined;
}

function markUnreadable(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString() : bytes.toString().replaceAll('\ufffd', UNREADABLE);
}

/** UTF-16, or else UTF-8 as `decode` reads it, with every kind of line ending turned into a newline. */
export function readTextFile(path: string, decode = markUnreadable): string {
  const bytes = readBounded(path);
  return (decodeUtf16(bytes) ?? decode(bytes)).replace(/\r\n?/g, '\n').replace(/^\ufeff/gm, '');
}
