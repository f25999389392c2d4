import type { Key, KeyTable } from '../keys/key';
import { text } from '../keys/values';
import { SectionReader, type ReadContext } from '../section-reader';
import type { PluginSettings } from '../settings';
import { formatLocation, type Sections } from '../syntax/ini';
import { nameOf, sectionsOf } from './names';

/** Any of a plug-in's options may be a password. */
const OPTION: Key<string> = { convert: text, secret: true, help: 'An option of the plug-in.' };

/** `factoryKeys` has one key, the one that names the factory. */
export function readPlugins(
  sections: Sections,
  prefix: string,
  factoryKeys: KeyTable,
  context: ReadContext,
): PluginSettings[] {
  const [factoryKey = ''] = Object.keys(factoryKeys);
  return sectionsOf(sections, prefix).flatMap((section) => {
    const names = [...section.entries.keys()].filter((name) => name !== factoryKey);
    const table = { ...Object.fromEntries(names.map((name) => [name, OPTION])), ...factoryKeys };
    const reader = new SectionReader(section, table, context);
    const factory = reader.require(factoryKey, `section [${section.name}] does not specify a ${factoryKey}`);
    const options = new Map(names.map((name) => [name, String(reader.get(name))]));
    return typeof factory === 'string'
      ? { name: nameOf(section), factory, options, location: formatLocation(section) }
      : [];
  });
}
