// What can be checked only once all programs are read.
import { samplesOf } from './counts';
import { errorMessage } from '../os/errors';
import { PROGRAM_KEYS } from './keys/program';
import { SectionReader, type ReadContext } from './section-reader';
import { nameOf, programSections } from './sections/names';
import type { GroupSettings, ProgramSettings } from './settings';
import { formatLocation, type Sections } from './syntax/ini';
import { repr } from './syntax/repr';

type FailAtKey = (program: string, key: keyof typeof PROGRAM_KEYS, message: string) => void;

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

/** Gives the groups with their `dependsOn` resolved. */
export async function checkPrograms(
  groups: GroupSettings[],
  sections: Sections,
  excluded: ReadonlySet<string>,
  context: ReadContext,
): Promise<GroupSettings[]> {
  const failAtKey: FailAtKey = (program, key, message) => {
    const section = programSections(sections).find((each) => nameOf(each).trim() === program && each.entries.has(key));
    if (section) new SectionReader(section, PROGRAM_KEYS, context).fail(message, key);
  };
  const programs = groups.flatMap((group) => group.programs);
  warnOfRepeatedNames(groups, context);
  await checkSchedules(programs, failAtKey);
  if (!programs.some((program) => samplesOf(program).some(({ dependsOn }) => dependsOn.length > 0))) return groups;
  const byProgram = new Map(programSections(sections).map((section) => [nameOf(section).trim(), section]));
  return (await import('./depends-on')).resolveDependsOn(groups, excluded, (program, message) => {
    const section = byProgram.get(program);
    const entry = section?.entries.get('depends_on');
    context.diagnostics.warn(
      `For [${section?.name ?? program}], ${message}${entry ? ` (${formatLocation(entry)})` : ''}`,
    );
  });
}
