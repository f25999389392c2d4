// `exclude=true`, and the flags that choose among programs.
import { PROGRAM_KEYS } from './keys/program';
import { SectionReader, type ReadContext } from './section-reader';
import { nameOf, programSections } from './sections/names';
import type { Section, Sections } from './syntax/ini';

export interface Selection {
  readonly launch?: readonly string[];
  readonly nolaunch?: readonly string[];
  readonly exclude?: readonly string[];
  readonly include?: readonly string[];
  readonly autoreload?: readonly string[];
  readonly noreload?: boolean;
}

/** Later rows win. */
const FLAGS = [
  ['launch', 'autostart', true],
  ['nolaunch', 'autostart', false],
  ['include', 'exclude', false],
  ['exclude', 'exclude', true],
  ['autoreload', 'autoreload', true],
] as const;

function overrideKey(section: Section, key: string, value: boolean): void {
  section.entries.set(key, { value: String(value), source: section.source, line: section.line });
}

/** Takes the excluded programs out of `sections`, and gives their names. */
export function applySelection(sections: Sections, selection: Selection, context: ReadContext): Set<string> {
  const programs = programSections(sections);
  if (selection.autoreload?.length) for (const section of programs) overrideKey(section, 'autoreload', false);
  for (const [flag, key, value] of FLAGS) {
    for (const name of selection[flag] ?? []) {
      const named = programs.filter((section) => nameOf(section) === name);
      if (named.length === 0) context.diagnostics.fail({ message: `--${flag} names unknown program ${name}` });
      for (const section of named) overrideKey(section, key, value);
    }
  }

  const excluded = programs.filter((section) => new SectionReader(section, PROGRAM_KEYS, context).get('exclude'));
  for (const { name } of excluded) sections.delete(name);
  // In django-supervisor the reloader is a program, and excluding it turns reloading off.
  if (
    selection.noreload ||
    excluded.some((section) => nameOf(section) === 'autoreload' && !section.entries.has('command'))
  ) {
    for (const section of programs) overrideKey(section, 'autoreload', false);
  }
  return new Set(excluded.map(nameOf));
}
