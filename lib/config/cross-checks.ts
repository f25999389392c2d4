// What can be checked only once all programs are read.
import { errorMessage } from '../os/errors';
import { PROGRAM_KEYS } from './keys/program';
import { SectionReader, type ReadContext } from './section-reader';
import { nameOf, programSections } from './sections/names';
import type { GroupSettings, ProgramSettings } from './settings';
import type { Sections } from './syntax/ini';
import { repr } from './syntax/repr';

type FailAtKey = (program: string, key: keyof typeof PROGRAM_KEYS, message: string, hint?: string) => void;

function repeated(names: readonly string[]): string[] {
  const seen = new Set<string>();
  return names.filter((name) => seen.size === seen.add(name).size);
}

/** Supervisor accepts these, and then runs only one of each. */
function warnOfRepeatedNames(groups: readonly GroupSettings[], { diagnostics }: ReadContext): void {
  for (const name of repeated(groups.map((group) => group.name))) {
    diagnostics.warn(`More than one group is named ${name}, and only one of them can run`);
  }
  for (const group of groups) {
    for (const name of repeated(group.programs.flatMap(({ processes }) => processes.map((each) => each.name)))) {
      diagnostics.warn(`More than one process of group ${group.name} is named ${name}, and only one of them can run`);
    }
  }
}

/** Depth first, with a stack of its own because a chain may be thousands long. */
function findCycle(needs: ReadonlyMap<string, readonly string[]>): string[] | undefined {
  const finished = new Set<string>();
  const open = new Set<string>();
  const stack = [{ name: '', rest: [...needs.keys()].reverse() }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const name = top.rest.pop();
    if (name === undefined) {
      finished.add(top.name);
      open.delete(top.name);
      stack.pop();
    } else if (open.has(name)) {
      const path = [...open];
      return [...path.slice(path.indexOf(name)), name];
    } else if (!finished.has(name)) {
      open.add(name);
      stack.push({ name, rest: [...(needs.get(name) ?? [])] });
    }
  }
  return undefined;
}

/** A name stands for the program that has it or, failing that, for the programs of the group that has it. */
function checkDependencies(
  groups: readonly GroupSettings[],
  programs: readonly ProgramSettings[],
  failAtKey: FailAtKey,
): void {
  const dependents = programs.filter(({ processes }) => processes.some(({ dependsOn }) => dependsOn.length > 0));
  if (dependents.length === 0) return;
  const meanings = new Map<string, readonly string[]>([
    ...groups.map((group) => [group.name, group.programs.map(({ name }) => name)] as const),
    ...programs.map(({ name }) => [name, [name]] as const),
  ]);
  const needs = new Map<string, readonly string[]>();
  for (const { name, processes } of dependents) {
    const wanted = [...new Set(processes.flatMap(({ dependsOn }) => dependsOn))];
    const unknown = wanted.filter((other) => !meanings.has(other));
    if (unknown.length > 0)
      failAtKey(name, 'depends_on', `${name} depends_on unknown program or group ${unknown.join(', ')}`);
    needs.set(
      name,
      wanted.flatMap((other) => meanings.get(other) ?? []),
    );
  }
  const cycle = findCycle(needs);
  if (cycle) {
    failAtKey(
      cycle[0] ?? '',
      'depends_on',
      `depends_on forms a cycle: ${cycle.join(' -> ')}`,
      'Remove one of these links.',
    );
  }
}

async function checkSchedules(programs: readonly ProgramSettings[], failAtKey: FailAtKey): Promise<void> {
  const checked = new Set<string>();
  for (const { name, processes } of programs) {
    const cron = processes[0]?.cron;
    if (cron === undefined || checked.has(cron)) continue;
    const { Cron } = await import('croner');
    try {
      // Croner would take text with a colon for a date.
      if (cron.includes(':')) throw new Error('it has a colon');
      if (!new Cron(cron, { mode: '5-or-6-parts' }).nextRun()) throw new Error('that time never comes');
      checked.add(cron);
    } catch (error) {
      const cause = errorMessage(error).replace(/^CronPattern: /, '');
      failAtKey(name, 'cron', `${repr(cron)} is not a valid cron schedule for ${name}: ${cause}`);
    }
  }
}

export async function checkPrograms(
  groups: readonly GroupSettings[],
  sections: Sections,
  context: ReadContext,
): Promise<void> {
  const failAtKey: FailAtKey = (program, key, message, hint) => {
    const section = programSections(sections).find((each) => nameOf(each).trim() === program && each.entries.has(key));
    if (section) new SectionReader(section, PROGRAM_KEYS, context).fail(message, key, hint);
  };
  const programs = groups.flatMap((group) => group.programs);
  warnOfRepeatedNames(groups, context);
  checkDependencies(groups, programs, failAtKey);
  await checkSchedules(programs, failAtKey);
}
