// Python's ConfigParser dialect, with the options that Supervisor gives it.
import type { Diagnostics } from '../diagnostics';
import { repr } from './repr';
import { ENCODING_HINT, UNREADABLE } from './text-file';

export interface SourceFile {
  /** As the user named it. */
  readonly file: string;
  /** The absolute path of its directory. */
  readonly here: string;
}

export interface SourceLine {
  readonly source: SourceFile;
  readonly line?: number;
}

export interface Entry extends SourceLine {
  value: string;
  /** A comment was cut from one of its lines. */
  commented?: boolean;
  /** Stands in for `value`, when it comes from a format that has types. */
  readonly converted?: unknown;
}

export interface Section extends SourceLine {
  readonly name: string;
  readonly entries: Map<string, Entry>;
}

export type Sections = Map<string, Section>;

const TEMPLATE_HINT = 'If the file is a template, pass --template.';

export function fileAndLine({ source, line }: SourceLine): { file: string; line?: number } {
  return { file: source.file, line };
}

export function formatLocation({ source, line }: SourceLine): string {
  return line === undefined ? source.file : `${source.file}:${line}`;
}

/** The section of that name, which is added if there is none. */
export function openSection(sections: Sections, name: string, { source, line }: SourceLine): Section {
  const section = sections.get(name) ?? { name, source, line, entries: new Map<string, Entry>() };
  sections.set(name, section);
  return section;
}

/** Python looks at the first `;` and the first `#`, then at the second of each, and so on. */
function commentStart(line: string): number | undefined {
  const opens = (at: number) => at === 0 || (at > 0 && /\s/.test(line.charAt(at - 1)));
  const next = (mark: string, at: number) => (at < 0 ? at : line.indexOf(mark, at + 1));
  let [semicolon, hash] = [line.indexOf(';'), line.indexOf('#')];
  while (semicolon >= 0 || hash >= 0) {
    const found = [semicolon, hash].filter(opens);
    if (found.length > 0) return Math.min(...found);
    [semicolon, hash] = [next(';', semicolon), next('#', hash)];
  }
  return undefined;
}

/** Adds a file's text to `sections`. Sections of one name merge, and the last value of a key wins. */
export function parseIni(
  text: string,
  source: SourceFile,
  sections: Sections,
  diagnostics: Diagnostics,
  lineOf = (index: number): number | undefined => index + 1,
): void {
  let section: Section | undefined;
  let entry: Entry | undefined;
  let keyIndent = 0;
  let blankLines = 0;

  for (const [index, raw] of text.split('\n').entries()) {
    const line = lineOf(index);
    const comment = commentStart(raw);
    const content = raw.slice(0, comment).trim();
    if (!content) {
      if (comment === undefined) blankLines++;
      continue;
    }
    // The line is never quoted, since it may hold a password.
    const refuse = (message: string, hint: string) =>
      diagnostics.fail({ message, file: source.file, line, hint: /^\{[%#{]/.test(content) ? TEMPLATE_HINT : hint }, {});
    if (content.includes(UNREADABLE)) {
      refuse(`${repr(source.file)} has a setting that is not UTF-8 text`, ENCODING_HINT);
    }

    const indent = raw.search(/\S/);
    if (entry && indent > keyIndent) {
      entry.value += '\n'.repeat(blankLines + 1) + content;
      entry.commented ||= comment !== undefined;
      blankLines = 0;
      continue;
    }
    keyIndent = indent;
    blankLines = 0;

    const header = /^\[(.+)\]/s.exec(content)?.[1];
    const delimiter = content.search(/[=:]/);
    if (header !== undefined) {
      section = openSection(sections, header, { source, line });
      entry = undefined;
    } else if (!section) {
      refuse('File contains no section headers.', 'Settings belong under a header such as [supervisord].');
      return;
    } else if (delimiter > 0) {
      entry = { value: content.slice(delimiter + 1).trimStart(), source, line, commented: comment !== undefined };
      section.entries.set(content.slice(0, delimiter).trimEnd().toLowerCase(), entry);
    } else {
      refuse(
        `Source contains parsing errors: ${repr(source.file)}`,
        'Expected key=value or [section]. To continue a value on another line, indent that line.',
      );
    }
  }
}
