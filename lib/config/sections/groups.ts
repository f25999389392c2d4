import { EVENT_NAMES } from '../event-names';
import { GROUP_KEYS, LISTENER_KEYS } from '../keys/groups';
import { PROGRAM_KEYS } from '../keys/program';
import { processName } from '../keys/values';
import { SectionReader, type ReadContext } from '../section-reader';
import type { GroupSettings, ListenerGroupSettings } from '../settings';
import type { Section, Sections } from '../syntax/ini';
import { readFastCgiSocket } from './fastcgi';
import { nameOf, sectionsOf } from './names';
import { byName, readProgram, type InheritedSettings } from './program';

function readPool(section: Section, context: ReadContext): Omit<ListenerGroupSettings, 'programs'> {
  const reader = new SectionReader(section, LISTENER_KEYS, context);
  const priority = reader.get('priority');
  const bufferSize = reader.get('buffer_size');
  if (bufferSize !== undefined && bufferSize < 1) {
    reader.fail(`[${section.name}] section sets invalid buffer_size (${bufferSize})`, 'buffer_size');
  }
  const resultHandler = reader.get('result_handler');
  const events = reader.get('events') ?? [];
  if (events.length === 0) reader.fail(`[${section.name}] section requires an "events" line`, 'events');
  const unknown = events.find((event) => !EVENT_NAMES.some((name) => name === event));
  if (unknown !== undefined) {
    const hint = `The types are ${EVENT_NAMES.join(', ')}.`;
    reader.fail(`Unknown event type ${unknown} in [${section.name}] events`, 'events', hint);
  }
  const program = new SectionReader(section, PROGRAM_KEYS, context);
  if (program.get('redirect_stderr')) {
    program.fail(
      `[${section.name}] section sets redirect_stderr=true but this is not allowed because it will interfere ` +
        'with the eventlistener protocol',
      'redirect_stderr',
    );
  }
  const eventLength = reader.get('event_length');
  return { kind: 'listeners', name: nameOf(section), priority, bufferSize, resultHandler, events, eventLength };
}

function findMember(name: string, sections: Sections, group: SectionReader<typeof GROUP_KEYS>): Section | undefined {
  const [program, fastCgi] = [sections.get(`program:${name}`), sections.get(`fcgi-program:${name}`)];
  const header = `[${group.section.name}]`;
  if (!program && !fastCgi) group.fail(`${header} names unknown program or fcgi-program ${name}`, 'programs');
  if (program && fastCgi) {
    group.fail(`${header} name ${name} is ambiguous (exists as program and fcgi-program)`, 'programs');
  }
  return program ?? fastCgi;
}

/** Sorted by priority, then by name. */
export function readGroups(sections: Sections, inherited: InheritedSettings, context: ReadContext): GroupSettings[] {
  const groups: GroupSettings[] = [];
  const grouped = new Set<Section>();
  const ungrouped = (prefix: string) => sectionsOf(sections, prefix).filter((section) => !grouped.has(section));
  const open = (section: Section) => {
    const reader = new SectionReader(section, GROUP_KEYS, context);
    return { reader, name: reader.attempt(undefined, () => processName(nameOf(section))) };
  };

  for (const section of sectionsOf(sections, 'group:')) {
    const { reader, name = '' } = open(section);
    const members = (reader.get('programs') ?? []).filter((member) => !inherited.excluded.has(member));
    const priority = reader.get('priority');
    const programs = members.flatMap((memberName) => {
      const member = findMember(memberName, sections, reader);
      if (!member) return [];
      grouped.add(member);
      return readProgram(member, name, inherited, context);
    });
    groups.push({ kind: 'programs', name, priority, programs });
  }

  for (const section of ungrouped('program:')) {
    const { reader, name } = open(section);
    if (name === undefined) continue;
    const priority = reader.get('priority');
    groups.push({ kind: 'programs', name, priority, programs: [readProgram(section, name, inherited, context)] });
  }

  for (const section of sectionsOf(sections, 'eventlistener:')) {
    const pool = readPool(section, context);
    groups.push({ ...pool, programs: [readProgram(section, pool.name, inherited, context)] });
  }

  for (const section of ungrouped('fcgi-program:')) {
    const { reader, name } = open(section);
    if (name === undefined) continue;
    const priority = reader.get('priority');
    const socket = readFastCgiSocket(section, name, context);
    const programs = [readProgram(section, name, inherited, context)];
    if (socket) groups.push({ kind: 'fastcgi', name, priority, programs, ...socket });
  }

  return groups.sort((a, b) => a.priority - b.priority || byName(a, b));
}
