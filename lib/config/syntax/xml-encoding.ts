import { isUtf8 } from 'node:buffer';
import { repr } from './repr';
import { decodeUtf16 } from './text-file';

const DECLARATION = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*(["'])([^"'>]*)\1/;
const UTF8_MARK = 'efbbbf';
const UTF32_START = /^(fffe0000|0000feff|3c000000|0000003c)$/;

/** Gives undefined for bytes that are not valid in the encoding. */
type Decoder = (bytes: Buffer) => string | undefined;

const utf8: Decoder = (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined);

/** Latin-1, but for a run of bytes from `first` on. */
const latin1With =
  (first: number, characters: string): Decoder =>
  (bytes) =>
    bytes.toString('latin1').replace(/[\x80-\xff]/g, (byte) => characters[byte.charCodeAt(0) - first] ?? byte);

/**
 * By names in lower case without punctuation. Node has these only when built with all of ICU, and some of its releases
 * read windows-1252 as Latin-1.
 */
const DECODERS: readonly (readonly [RegExp, Decoder])[] = [
  // A declaration of UTF-16 that can be read as ASCII is out of date: the file has been saved in UTF-8 since.
  [/^utf(8|16(le|be)?)$/, utf8],
  [/^(us)?ascii$/, utf8],
  [/^(iso88591|latin1|l1)$/, (bytes) => bytes.toString('latin1')],
  [/^(windows|cp)1252$/, latin1With(0x80, '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ')],
  [/^(iso885915|latin9|l9)$/, latin1With(0xa4, '€¥Š§š©ª«¬\xad®¯°±²³Žµ¶·ž¹º»ŒœŸ')],
];

function decoderOf(encoding: string): Decoder {
  const bare = encoding.toLowerCase().replace(/[^a-z\d]/g, '');
  const own = DECODERS.find(([names]) => names.test(bare))?.[1];
  if (own) return own;
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return (bytes) => {
      try {
        return decoder.decode(bytes);
      } catch {
        return undefined;
      }
    };
  } catch {
    throw new EncodingError(`the encoding ${repr(encoding)} is not supported. Use UTF-8`);
  }
}

export class EncodingError extends Error {
  constructor(
    message: string,
    readonly line = 1,
  ) {
    super(message);
  }
}

function firstBadLine(bytes: Buffer, decode: Decoder): number {
  const lines = bytes.toString('latin1').split('\n');
  return lines.findIndex((line) => decode(Buffer.from(line, 'latin1')) === undefined) + 1;
}

/** Goes by the byte order mark, or else the declaration, or else takes UTF-8. Throws an EncodingError. */
export function decodeXml(bytes: Buffer): string {
  const head = bytes.toString('hex', 0, 4);
  if (UTF32_START.test(head)) throw new EncodingError("the encoding 'UTF-32' is not supported. Use UTF-8");
  const wide = decodeUtf16(bytes);
  if (wide !== undefined) return wide;
  const declared = head.startsWith(UTF8_MARK) ? undefined : DECLARATION.exec(bytes.toString('latin1', 0, 200))?.[2];
  const decode = declared === undefined ? utf8 : decoderOf(declared);
  const text = decode(bytes);
  if (text !== undefined) return text;
  throw new EncodingError(
    `the text is not valid ${declared ?? 'UTF-8'}. Name its encoding, as in <?xml version="1.0" encoding="ISO-8859-1"?>`,
    firstBadLine(bytes, decode),
  );
}
