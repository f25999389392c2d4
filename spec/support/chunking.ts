import fc from 'fast-check';

export const anyCuts = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1 });

/** Cuts the data into pieces of these lengths, over and over. */
export function cut(data: Buffer, lengths: readonly number[]): Buffer[] {
  const pieces: Buffer[] = [];
  for (let at = 0; at < data.length;) {
    const end = at + (lengths[pieces.length % lengths.length] ?? data.length);
    pieces.push(data.subarray(at, end));
    at = end;
  }
  return pieces;
}
