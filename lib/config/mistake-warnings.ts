// Warnings about what Supervisor accepts in silence, but the writer can hardly have meant.
import { kindOf, SECTION_KINDS, type SectionKind } from './keys/catalog';
import { PROGRAM_KEYS } from './keys/program';
import type { Diagnostics } from './diagnostics';
import { formatLocation, type Entry, type Section, type Sections } from './syntax/ini';

/** Read from the same file by the listener supervisord-dependent-startup. */
const FOREIGN_KEY = /^dependent_startup/;
const LONGEST_WORD = 60;

const keyNames = new Map<SectionKind, ReadonlySet<string>>();

function keysOf(kind: SectionKind): ReadonlySet<string> {
  let names = keyNames.get(kind);
  if (!names) {
    const written = Object.keys({ ...(kind.others === 'program' && PROGRAM_KEYS), ...kind.keys });
    keyNames.set(kind, (names = new Set(written.map((name) => name.toLowerCase()))));
  }
  return names;
}

async function nearest(word: string, choices: readonly string[], tolerance: number): Promise<string | undefined> {
  if (word.length > LONGEST_WORD) return undefined;
  const { closest, distance } = await import('fastest-levenshtein');
  const best = closest(word, choices);
  return distance(word, best) <= tolerance ? best : undefined;
}

/** Other tools keep sections of their own in the file, so we warn only of names that are close to ours. */
async function warnOfUnknownSection(section: Section, diagnostics: Diagnostics): Promise<void> {
  const [type = '', name] = section.name.split(/:(.*)/s);
  const headers = SECTION_KINDS.map(({ header }) => header).filter(
    (header) => header.endsWith(':') === (name !== undefined),
  );
  const meant = await nearest(type.trim().toLowerCase() + (name === undefined ? '' : ':'), headers, 2);
  if (meant) {
    diagnostics.warn(
      `Section [${section.name}] is ignored (${formatLocation(section)}). Did you mean [${meant}${name?.trim() ?? ''}]?`,
    );
  }
}

function mistakeInValue(key: string, { value }: Entry, known: ReadonlySet<string>): string | undefined {
  const isOwnLine = (line: string) => {
    const header = /^\[(.+)\]$/.exec(line)?.[1];
    const name = /^(\w+)\s*[=:]/.exec(line)?.[1] ?? '';
    // A variable such as USER may well begin a line of `environment`.
    return header === undefined ? known.has(key === 'environment' ? name : name.toLowerCase()) : kindOf(header);
  };
  const misindented = value.includes('\n') ? value.split('\n').slice(1).find(isOwnLine) : undefined;
  if (misindented) {
    return `${misindented.replace(/^(\w+).*/, '$1')} is indented further than ${key}, so it is read as part of that value`;
  }
  if (key === 'environment' && value.includes('#') && value.replace(/"[^"]*"|'[^']*'/g, '').includes('#')) {
    return 'environment loses what follows a # outside quotes';
  }
  return undefined;
}

export async function warnOfMistakes(sections: Sections, diagnostics: Diagnostics): Promise<void> {
  for (const section of sections.values()) {
    const kind = kindOf(section.name);
    if (!kind && !['DEFAULT', 'supvisors'].includes(section.name)) await warnOfUnknownSection(section, diagnostics);
    if (!kind || kind.others === 'any') continue;
    const known = keysOf(kind);
    for (const [key, entry] of section.entries) {
      const mistake = mistakeInValue(key, entry, known);
      if (mistake) diagnostics.warn(`For [${section.name}], ${mistake} (${formatLocation(entry)})`);
      if (known.has(key) || FOREIGN_KEY.test(key)) continue;
      // With its = forgotten, a line is cut at some later colon, and the rest of the key may be a password.
      const word = key.replace(/\s.*/s, ' ...');
      const meant = await nearest(key, [...known], Math.max(2, key.length / 3));
      const suggestion = meant ? `. Did you mean ${meant}?` : '';
      diagnostics.warn(`For [${section.name}], unknown key ${word} is ignored (${formatLocation(entry)})${suggestion}`);
    }
  }
}
