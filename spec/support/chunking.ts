import fc from 'fast-check';

export const anyCuts = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1 });

/** Cuts the data into pieces of these lengths, over and over. */
export function cut(data, lengths) {
  const pieces = [];
  for (let at = 0; at < data.length; at += pieces.at(-1).length) {
    pieces.push(data.subarray(at, at + lengths[pieces.length % lengths.length]));
  }
  return pieces;
}
