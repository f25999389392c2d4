import { BadValue } from '../errors';
import { MASK, maskSecrets } from '../secrets';
import { repr } from './repr';

// Python's shlex outside POSIX mode: a comment, a quoted string, a word (which a comment does not end), or one character.
const TOKEN = /#.*|"[^"]*"|'[^']*'|[\w/.+\-():](?:[\w/.+\-():'"]+|#.*\n?)*|[^ \t\r\n]/gu;
// The same in POSIX mode, where a word is made of quoted, escaped and plain pieces, and Latin-1's letters are plain.
const POSIX_PIECE = /"(?:\\[^]|[^"\\])*"|'[^']*'|\\[^]|[\w/.+\-():À-ÖØ-öø-ÿ]/gu;
const POSIX_TOKEN = new RegExp(`#.*|(?:${POSIX_PIECE.source})+|[^ \\t\\r\\n]`, 'gu');
const PLAIN_PAIR = /\s*([^\s=,'"]+)\s*=(\s*"[^"]*"|\s*'[^']*'|[^\s,'"]*)\s*(?:,\s*|$)/y;

const isQuote = (token: string) => token === '"' || token === "'";
const unquote = (token: string) => (isQuote(token.charAt(0)) ? token.slice(1, -1) : token);

function tokenize(text: string): string[] {
  return (text.match(TOKEN) ?? [])
    .map((token) => (isQuote(token.charAt(0)) ? token : token.replace(/#.*\n?/g, '')))
    .filter(Boolean);
}

/** Supervisor's reading: key, `=`, value, and any one token as a separator. */
function pairsOfTokens(tokens: readonly string[], valueOf = (token: string) => token): Map<string, string> | undefined {
  const pairs = new Map<string, string>();
  for (let at = 0; at < tokens.length; at += 4) {
    const [key, equals, value] = tokens.slice(at, at + 3);
    if (key === undefined || equals !== '=' || value === undefined) return undefined;
    pairs.set(key, valueOf(value));
  }
  return pairs;
}

function posixPiece(piece: string): string {
  if (piece.startsWith('"')) return unquote(piece).replace(/\\(["\\])/g, '$1');
  return piece.startsWith('\\') ? piece.slice(1) : unquote(piece);
}

/** The reading of Supervisor's releases after 4.3. */
function posixPairs(text: string): Map<string, string> | undefined {
  const tokens = (text.match(POSIX_TOKEN) ?? []).filter((token) => !token.startsWith('#'));
  if (tokens.some((token) => isQuote(token) || token === '\\')) return undefined;
  return pairsOfTokens(tokens.map((token) => token.replace(POSIX_PIECE, posixPiece)));
}

/** In text that cannot be parsed, there is no telling where a secret ends. */
function upToSecret(text: string): string {
  const [start = '', rest] = maskSecrets(text).split(MASK);
  return rest === undefined ? start : start + MASK;
}

/**
 * `A=1,B="x y"`. What Supervisor 4.2.5 accepts keeps its meaning. Beyond that, punctuation needs no quotes, and failing
 * that, quotes and backslashes work as in a shell.
 */
export function parseEnvironment(text: string): ReadonlyMap<string, string> {
  const tokens = tokenize(text);
  const unclosed = tokens.some(isQuote);
  const accepted = unclosed ? undefined : pairsOfTokens(tokens, unquote);
  if (accepted) return accepted;

  const pairs = new Map<string, string>();
  for (let at = 0; at < text.length; at = PLAIN_PAIR.lastIndex) {
    PLAIN_PAIR.lastIndex = at;
    const [, key, value] = PLAIN_PAIR.exec(text) ?? [];
    if (key === undefined || value === undefined) {
      const posix = posixPairs(text);
      if (posix) return posix;
      const culprit = /^\s*(\w+)\s*=/.exec(text.slice(at))?.[1] ?? [...pairs.keys()].at(-1);
      const advice = 'Write KEY="value",OTHER="value", quoting values that have spaces or commas.';
      throw new BadValue(
        unclosed
          ? 'No closing quotation'
          : `Unexpected end of key/value pairs in value '${upToSecret(text).replaceAll('\n', ' ')}'`,
        culprit === undefined ? advice : `Look at the value of ${repr(culprit)}. ${advice}`,
      );
    }
    pairs.set(key, unquote(value.trimStart()));
  }
  return pairs;
}
