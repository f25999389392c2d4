// Sections that stand for, or lend their keys to, other sections.
import { openSection, type Entry, type Section, type Sections } from './syntax/ini';

const SUPVISORS_FACTORY = 'supvisors.plugin:make_supvisors_rpcinterface';

export function fillIn(section: Section, entries: Iterable<readonly [string, Entry]>): void {
  for (const [key, entry] of entries) if (!section.entries.has(key)) section.entries.set(key, entry);
}

export function takeSection(sections: Sections, name: string): Section | undefined {
  const section = sections.get(name);
  sections.delete(name);
  return section;
}

/** [DEFAULT] lends its keys to every section but those of plug-ins, which would take them for options. */
export function applyDefaultSection(sections: Sections): void {
  const defaults = takeSection(sections, 'DEFAULT');
  if (!defaults) return;
  for (const section of sections.values()) {
    if (!/^(rpcinterface|ctlplugin):/.test(section.name)) fillIn(section, defaults.entries);
  }
}

/** Early releases of Supvisors had a section of their own. */
export function applySupvisorsSection(sections: Sections): void {
  const old = takeSection(sections, 'supvisors');
  if (!old) return;
  const factory: Entry = { value: SUPVISORS_FACTORY, source: old.source, line: old.line };
  fillIn(openSection(sections, 'rpcinterface:supvisors', old), [
    ...old.entries,
    ['supervisor.rpcinterface_factory', factory],
  ]);
}
