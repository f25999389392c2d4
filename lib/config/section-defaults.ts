// Sections that give defaults or overrides to other sections, and sections that are added implicitly.
import type { Diagnostics } from './diagnostics';
import { CLUSTER_FACTORY } from './keys/cluster';
import { sectionsOf } from './sections/names';
import { openSection, type Entry, type SourceLine, type Section, type Sections } from './syntax/ini';

const FACTORY_KEY = 'supervisor.rpcinterface_factory';

function addMissingKeys(section: Section, entries: Iterable<readonly [string, Entry]> = []): void {
  for (const [key, entry] of entries) if (!section.entries.has(key)) section.entries.set(key, entry);
}

function takeSection(sections: Sections, name: string): Section | undefined {
  const section = sections.get(name);
  sections.delete(name);
  return section;
}

/** Creates the section if it is missing, and sets those of the values that it lacks. */
export function addSection(
  sections: Sections,
  name: string,
  place: SourceLine,
  values: Record<string, string>,
): Section {
  const section = openSection(sections, name, place);
  const { source, line } = place;
  addMissingKeys(
    section,
    Object.entries(values).map(([key, value]) => [key, { value, source, line }] as const),
  );
  return section;
}

export function requireSection(sections: Sections, name: string, file: string, diagnostics: Diagnostics): Section {
  const section = sections.get(name);
  if (section) return section;
  const near = [...sections.values()].find((other) => other.name.trim().toLowerCase() === name);
  return diagnostics.abort({
    message: `.ini file does not include ${name} section`,
    file: near?.source.file ?? file,
    line: near?.line,
    hint: near ? `Write [${name}] in lower case, with no spaces.` : `Add a line that says [${name}], not indented.`,
  });
}

/** [DEFAULT] gives its keys to every section but those of plug-ins, which would take them for options. */
export function applyDefaultSection(sections: Sections): void {
  const defaults = takeSection(sections, 'DEFAULT');
  if (!defaults) return;
  for (const section of sections.values()) {
    if (!/^(rpcinterface|ctlplugin):/.test(section.name)) addMissingKeys(section, defaults.entries);
  }
}

export function applyProgramDefaults(sections: Sections): void {
  const defaults = ['program:__defaults__', 'program-default'].map((name) => takeSection(sections, name));
  const overrides = takeSection(sections, 'program:__overrides__');
  for (const section of sectionsOf(sections, 'program:')) {
    for (const layer of defaults) addMissingKeys(section, layer?.entries);
    for (const [key, entry] of overrides?.entries ?? []) section.entries.set(key, entry);
  }
}

/** Early releases of Supvisors had a section of their own. */
export function applySupvisorsSection(sections: Sections): void {
  const old = takeSection(sections, 'supvisors');
  if (!old) return;
  const factory = { [FACTORY_KEY]: CLUSTER_FACTORY };
  addMissingKeys(addSection(sections, 'rpcinterface:supvisors', old, factory), old.entries);
}

export function addMainInterface(sections: Sections, place: SourceLine): void {
  const factory = { [FACTORY_KEY]: 'supervisor.rpcinterface:make_main_rpcinterface' };
  addSection(sections, 'rpcinterface:supervisor', place, factory);
}
