export const MASK = '********';

const SECRET_NAME = /pass(?!ive|enger)|pwd$|secret|token|credential|private|(^|[-_.]|api)key$|(^|[-_.])(auth|dsn)$/i;
const URL_PASSWORD = /(:\/\/[^\s/:]*:)[^\s/]+@/g;
// The look-behind keeps the search linear, and the look-ahead lets `A=--token=x` be seen as two assignments.
const ASSIGNMENT = /(?<![\w.-])(?:([\w.-]+) ?= ?|(--[\w-]+) (?!-))(?=\S)/g;
const VALUE = /\\?"[^"]*"?|\\?'[^']*'?|[^\s,'"]+/y;

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name) && !/^(OLD)?PWD$/.test(name);
}

/** Hides the passwords of URLs, and the values in `DB_PASSWORD=x` and `--token x`. */
export function maskSecrets(text: string): string {
  let masked = '';
  let copied = 0;
  for (const match of text.matchAll(ASSIGNMENT)) {
    if (match.index < copied || !isSecretName(match[1] ?? match[2] ?? '')) continue;
    const start = (VALUE.lastIndex = match.index + match[0].length);
    if (!VALUE.test(text)) continue;
    masked += text.slice(copied, start) + MASK;
    copied = VALUE.lastIndex;
  }
  return (masked + text.slice(copied)).replace(URL_PASSWORD, `$1${MASK}@`);
}
