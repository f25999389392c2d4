// Supervisor ignores depends_on, so a config that runs there may have anything in it. What cannot be followed is left
// out with a warning.
import { byText } from './compare';
import { samplesOf } from './counts';
import { mutualNeeds } from './graph-walks';
import type { GroupSettings, ProcessSettings, ProgramSettings } from './settings';

/** Of lists written as in JSON, YAML or Python, or with semicolons. */
const PUNCTUATION = /[;"'[\](){}]/;
const SECTION_PREFIX = /^(?:program|fcgi-program|eventlistener|group):/;
const NAMES_IN_WARNING = 10;

type Links = ReadonlyMap<string, readonly string[]>;

/** The programs that each name stands for. */
class Names {
  /** What the daemon looks up as it runs: a program or, failing that, a group. */
  readonly plain: Links;
  /** What supervisorctl calls them, and the bare names of processes. */
  readonly #others = new Map<string, readonly string[]>();

  constructor(groups: readonly GroupSettings[]) {
    const membersOf = (group: GroupSettings) => group.programs.map(({ name }) => name);
    this.plain = new Map<string, readonly string[]>([
      ...groups.map((group) => [group.name, membersOf(group)] as const),
      ...groups.flatMap(membersOf).map((name) => [name, [name]] as const),
    ]);
    for (const group of groups) {
      this.#others.set(`${group.name}:*`, membersOf(group)).set(`${group.name}:`, membersOf(group));
      for (const program of group.programs) {
        for (const { name } of [program, ...program.processes]) {
          this.#others.set(name, [program.name]).set(`${group.name}:${name}`, [program.name]);
        }
      }
    }
  }

  programsOf(name: string): readonly string[] | undefined {
    return this.plain.get(name) ?? this.#others.get(name) ?? this.plain.get(name.replace(SECTION_PREFIX, ''));
  }

  /** A name may have punctuation in it, and so has an expansion that failed. Other words are split. */
  within(words: readonly string[]): string[] {
    return words.flatMap((word) =>
      this.programsOf(word) || word.includes('%')
        ? word
        : word.split(PUNCTUATION).filter((part) => part !== '' && part !== '-'),
    );
  }
}

function describeCycle(members: readonly string[]): string {
  const more = members.length - NAMES_IN_WARNING;
  const names = members.slice(0, NAMES_IN_WARNING).join(', ') + (more > 0 ? ` and ${more} more` : '');
  return `depends_on forms a cycle among ${names}, so they do not wait for each other`;
}

function withDependsOn(program: ProgramSettings, convert: (words: readonly string[]) => string[]): ProgramSettings {
  const converted = (processes: readonly ProcessSettings[]) =>
    processes.map((process) => Object.freeze({ ...process, dependsOn: convert(process.dependsOn) }));
  return {
    ...program,
    processes: converted(program.processes),
    withNumprocs: (numprocs) => converted(program.withNumprocs(numprocs)),
  };
}

/** The same groups, where `dependsOn` has only names of programs and groups that exist, and forms no cycle. */
export function resolveDependsOn(
  groups: readonly GroupSettings[],
  excluded: ReadonlySet<string>,
  warn: (program: string, message: string) => void,
): GroupSettings[] {
  const names = new Names(groups);
  const needs = new Map<string, readonly string[]>();
  for (const program of groups.flatMap((group) => group.programs)) {
    const { name } = program;
    const wanted = names.within([...new Set(samplesOf(program).flatMap(({ dependsOn }) => dependsOn))]);
    if (wanted.length === 0) continue;
    const unknown = wanted.filter((other) => !names.programsOf(other) && !excluded.has(other));
    if (unknown.length > 0) warn(name, `depends_on ignores the unknown program or group ${unknown.join(', ')}`);
    const needed = wanted.flatMap((other) => names.programsOf(other) ?? []);
    if (needed.includes(name)) warn(name, `depends_on includes ${name}, which does not wait for itself`);
    needs.set(name, needed);
  }

  const cycleOf = new Map<string, readonly string[]>();
  for (const members of mutualNeeds(needs)) {
    for (const name of members) cycleOf.set(name, members);
    const [first, second] = members.sort(byText);
    if (first !== undefined && second !== undefined) warn(first, describeCycle(members));
  }

  const resolve = (dependent: string, name: string): readonly string[] => {
    const all = names.programsOf(name) ?? [];
    const kept = all.filter((other) => cycleOf.get(other) !== cycleOf.get(dependent));
    return names.plain.has(name) && kept.length === all.length ? [name] : kept;
  };
  const resolved = (program: ProgramSettings) =>
    samplesOf(program).some(({ dependsOn }) => dependsOn.length > 0)
      ? withDependsOn(program, (words) => names.within(words).flatMap((name) => resolve(program.name, name)))
      : program;
  return groups.map((group) => ({ ...group, programs: group.programs.map(resolved) }));
}
