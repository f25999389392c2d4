const ESCAPES = new Map([
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
  ['\\', '\\\\'],
]);

function escape(character: string): string {
  const code = character.charCodeAt(0);
  const hex = code.toString(16);
  return ESCAPES.get(character) ?? (code < 256 ? `\\x${hex.padStart(2, '0')}` : `\\u${hex.padStart(4, '0')}`);
}

/** Quotes text as Python does in Supervisor's messages. */
export function repr(text: string): string {
  const escaped = text.replace(/[\\\p{Cc}\xa0\xad\u200b-\u200f\u2028\u2029\ufeff]/gu, escape);
  return text.includes("'") && !text.includes('"') ? `"${escaped}"` : `'${escaped.replaceAll("'", "\\'")}'`;
}

export function reprOfBytes(bytes: Buffer): string {
  return `b${repr(bytes.toString('latin1')).replace(/[\x80-\xff]/g, escape)}`;
}
