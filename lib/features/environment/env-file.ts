const COMMENT = /[^\S\n]*(?:#.*)?(?:\n|$)/.source;
const NAME = /[^\S\n]*(?:export[ \t]+)?(?<name>[\w.-]+)(?:[ \t]*=|:(?=[ \t]))[ \t]*/.source;
const SHELL_QUOTED = /"(?:\\[^]|[^"\\])*"|'[^']*'/.source;
/** What dotenv reads and a shell does not: back quotes, 'it\'s', and "C:\dir\". */
const DOTENV_QUOTED = /"(?:\\"|[^"])*"|'(?:\\'|[^'])*'|`(?:\\`|[^`])*`/.source;
/** Pieces with nothing between them, as in 'it'\''s'. */
const JOINED = `(?=["'])(?:${SHELL_QUOTED}|\\\\[^]|[^\\s"'\\\\])+(?!#)`;
const QUOTED = `(?<whole>${SHELL_QUOTED})|(?<dotenv>${DOTENV_QUOTED})|(?<joined>${JOINED})`;
/** Up to a comment. As in a shell, and unlike in dotenv, a # within a word is part of it. */
const BARE = /(?![ \t"'`])(?<bare>(?:\\[^]#?|(?<![ \t])#|[^\n#])*)(?:#.*)?\n?/.source;
const ENTRY = new RegExp(`${COMMENT}|${NAME}(?:(?:${QUOTED})${COMMENT}|${BARE})`, 'y');
const PIECE = new RegExp(`${SHELL_QUOTED}|(?:\\\\[^]|[^"'\\\\])+`, 'g');

/** A shell's, and dotenv's two line ends. */
const DOUBLE_QUOTED_ESCAPES = new Map(
  Object.entries({ '"': '"', '\\': '\\', $: '$', '`': '`', '\n': '', n: '\n', r: '\r' }),
);

/** Before a letter or a digit a backslash protects nothing, so it is meant: C:\dir, \d+. */
const undoBareEscapes = (text: string) => text.replace(/\\\n|\\([^\p{L}\p{N}\p{Surrogate}])/gu, '$1');

function unquote(piece: string): string {
  if (!/^["'`]/.test(piece)) return undoBareEscapes(piece);
  const inner = piece.slice(1, -1);
  if (!piece.startsWith('"')) return inner;
  return inner.replace(/\\([^])/g, (escape, character: string) => DOUBLE_QUOTED_ESCAPES.get(character) ?? escape);
}

/** Drops the white space around it, but for a space that is escaped. */
function bareValue(bare: string): string {
  // Quotes within a value stay, so it was not written for a shell: {"path":"a\\b"}.
  if (/["']/.test(bare.replace(/\\[^]/g, ''))) return bare.trim();
  const trimmed = bare.trimEnd();
  const endsInBackslash = trimmed.replaceAll('\\\\', '').endsWith('\\');
  return undoBareEscapes(bare.slice(0, trimmed.length + Number(endsInBackslash)).trimStart());
}

/** Errors name the line, and quote no value. */
export function parseEnvFile(text: string): Map<string, string> {
  const variables = new Map<string, string>();
  for (let offset = 0; offset < text.length; offset = ENTRY.lastIndex) {
    const refusal = (problem: string) => new Error(`line ${text.slice(0, offset).split('\n').length} ${problem}`);
    ENTRY.lastIndex = offset;
    const entry = ENTRY.exec(text);
    if (!entry) throw refusal('is not NAME=value, with every quote closed');
    const { name, whole, dotenv, joined, bare = '' } = entry.groups ?? {};
    if (name === undefined) continue;
    const quoted = whole ?? dotenv;
    const pieces = quoted === undefined ? joined?.match(PIECE) : [quoted];
    const value = pieces ? pieces.map(unquote).join('') : bareValue(bare);
    if (value.includes('\0')) throw refusal('has a NUL byte, which no variable can hold');
    variables.set(name, value);
  }
  return variables;
}
