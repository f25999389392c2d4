// A program's processes at another `numprocs`, which `scale` can give it.
import { isDeepStrictEqual } from 'node:util';
import type { ProcessSettings, ProgramSettings } from './settings';

/** Undefined if the section does not allow that many, or has been edited since an upgrade took it over. */
export function atCount(program: ProgramSettings, count: number): readonly ProcessSettings[] | undefined {
  try {
    return count === program.processes.length ? program.processes : program.withNumprocs(count);
  } catch {
    return undefined;
  }
}

/** Processes that show what the section says, even if it has `numprocs=0`. */
export const samplesOf = (program: ProgramSettings): readonly ProcessSettings[] =>
  atCount(program, program.processes.length || 1) ?? [];

/** Whether two readings of a section agree. With `numprocs=0`, only the `count` processes that it is scaled to tell. */
export function sameProgram(a: ProgramSettings, b: ProgramSettings, count: number): boolean {
  if (!isDeepStrictEqual(a.processes, b.processes)) return false;
  return a.processes.length > 0 || isDeepStrictEqual(atCount(a, count), atCount(b, count));
}

/** Whether the section gives these processes, but for settings that depend on the count at which each was added. */
export function couldHaveMade(program: ProgramSettings, processes: readonly ProcessSettings[]): boolean {
  const count = processes.length;
  const byName = (at: number) => new Map(atCount(program, at)?.map((each) => [each.name, each]));
  const [atThis, atNext] = [byName(count), byName(count + 1)];
  return processes.every((process) => {
    const [wanted, other = wanted] = [atThis.get(process.name), atNext.get(process.name)];
    const fits = (key: keyof ProcessSettings) =>
      isDeepStrictEqual(process[key], wanted?.[key]) || !isDeepStrictEqual(wanted?.[key], other?.[key]);
    return (Object.keys({ ...process, ...wanted }) as (keyof ProcessSettings)[]).every(fits);
  });
}
