const quote = (word: string) =>
  `$'${[...Buffer.from(word, 'latin1')].map((byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('')}'`;

/** A line of bash that gives each character of the words as one byte, which child_process cannot do. */
export const rawWords = (words: readonly string[]): string => words.map(quote).join(' ');
