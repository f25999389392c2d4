const isContinuation = (byte: number | undefined) => byte !== undefined && (byte & 0xc0) === 0x80;

/** The length of `data` without a final character whose remaining bytes are still to come. */
export function completeLength(data: Buffer): number {
  let start = data.length - 1;
  while (start > data.length - 4 && isContinuation(data[start])) start--;
  const lead = data[start] ?? 0;
  const expected = lead >= 0xf8 ? 1 : lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc2 ? 2 : 1;
  return start + expected > data.length ? start : data.length;
}

/** Skips the end of a character that began before `data`. */
export function fromCharacterStart(data: Buffer): Buffer {
  let start = 0;
  while (start < 3 && isContinuation(data[start])) start++;
  return data.subarray(start);
}
