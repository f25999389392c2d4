const PIECE = /[ \t\r\n]+|'([^']*)'|"((?:[^"\\]+(?=["\\])|\\[^])*)"|\\([^])|([^ \t\r\n'"\\]+)/y;

/** Splits as Python's `shlex.split` does: quotes and backslashes, but no variables, comments or operators. */
export function splitCommand(command: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  for (let at = 0; at < command.length; at = PIECE.lastIndex) {
    PIECE.lastIndex = at;
    const match = PIECE.exec(command);
    if (!match) throw new Error(endsInEscape(command.slice(at)) ? 'No escaped character' : 'No closing quotation');
    const piece = match[1] ?? match[2]?.replace(/\\(["\\])/g, '$1') ?? match[3] ?? match[4];
    if (piece === undefined && word !== undefined) words.push(word);
    word = piece === undefined ? undefined : (word ?? '') + piece;
  }
  return word === undefined ? words : [...words, word];
}

function endsInEscape(rest: string): boolean {
  return !rest.startsWith("'") && rest.replace(/\\[^]/g, '').endsWith('\\');
}
