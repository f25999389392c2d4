import type { Section, Sections } from '../syntax/ini';

export function sectionsOf(sections: Sections, prefix: string): Section[] {
  return [...sections.values()].filter(({ name }) => name.startsWith(prefix));
}

export function nameOf(section: Section): string {
  return section.name.slice(section.name.indexOf(':') + 1);
}

/** The sections that define processes. */
export function programSections(sections: Sections): Section[] {
  return ['program:', 'eventlistener:', 'fcgi-program:'].flatMap((prefix) => sectionsOf(sections, prefix));
}
