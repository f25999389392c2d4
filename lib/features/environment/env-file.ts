import { parse } from 'dotenv';
import { UNREADABLE } from '../../config/syntax/text-file';

const COMMENT = /[^\S\n]*(?:#.*)?(?:\n|$)/.source;
const NAME = /[^\S\n]*(?:export[ \t]+)?(?<name>[\w.-]+)(?:[ \t]*=|:(?=[ \t]))[ \t]*/.source;
const QUOTED = /(?<quoted>"(?:\\"|[^"])*"|'(?:\\'|[^'])*'|`(?:\\`|[^`])*`)/.source;
const BARE = /(?![ \t"'`])(?<bare>[^\n]*)\n?/.source;
const ENTRY = new RegExp(`${COMMENT}|${NAME}(?:${QUOTED}${COMMENT}|${BARE})`, 'y');

/** As in a shell, and unlike in dotenv, a # within a word is part of it. */
function withoutComment(bare: string, isSpaced: boolean): string {
  return isSpaced && bare.startsWith('#')
    ? ''
    : bare
        .split(/[ \t]#/, 1)
        .join('')
        .trim();
}

/** Finds the entries itself, since dotenv passes over a line that it cannot read. Errors quote no value. */
export function parseEnvFile(text: string): Map<string, string> {
  const variables = new Map<string, string>();
  for (let offset = 0; offset < text.length; offset = ENTRY.lastIndex) {
    const refusal = (problem: string) => new Error(`line ${text.slice(0, offset).split('\n').length} ${problem}`);
    ENTRY.lastIndex = offset;
    const entry = ENTRY.exec(text);
    if (!entry) throw refusal('is not NAME=value, with any quotes around the whole value');
    const { name, quoted, bare = '' } = entry.groups ?? {};
    if (name === undefined) continue;
    const value = quoted ? (parse(`V=${quoted}`).V ?? '') : withoutComment(bare, !entry[0].includes(`=${bare}`));
    if (value.includes(UNREADABLE)) throw refusal('is not UTF-8 text');
    variables.set(name, value);
  }
  return variables;
}
