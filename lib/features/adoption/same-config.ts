// `scale` leaves the processes that stay as they were made, with whatever `%(numprocs)d` stood for at the time.
import { isDeepStrictEqual } from 'node:util';
import { atCount } from '../../config/counts';
import type { GroupSettings, ProcessSettings, ProgramSettings } from '../../config/settings';
import type { ScaledCount } from '../../supervisor/override-state';

/** Tells whether stored settings still come from the config, at any count that the program has had. */
export class ConfigMatcher {
  readonly #byCount = new Map<ProgramSettings, Map<number, ReadonlyMap<string, ProcessSettings>>>();

  /** `current` is what the process would be given now, and `scaled` how its program was scaled when it was added. */
  matches(
    stored: ProcessSettings,
    scaled: ScaledCount | undefined,
    current: ProcessSettings,
    group: GroupSettings,
  ): boolean {
    const program = group.programs.find(({ name }) => name === current.programName);
    if (!program) return false;
    const configured = program.processes.length;
    // An edit of numprocs is a change of the config.
    const counts = scaled?.configured === configured ? [configured, scaled.numprocs] : [configured];
    const versions = [current, ...counts.flatMap((count) => this.#processesOf(program, count).get(current.name) ?? [])];
    // One by one, since `apply` may have changed some of them in place at another count.
    const names = Object.keys({ ...stored, ...current }) as (keyof ProcessSettings)[];
    return names.every((name) => versions.some((version) => isDeepStrictEqual(stored[name], version[name])));
  }

  #processesOf(program: ProgramSettings, count: number): ReadonlyMap<string, ProcessSettings> {
    const known = this.#byCount.get(program) ?? new Map<number, ReadonlyMap<string, ProcessSettings>>();
    this.#byCount.set(program, known);
    const processes = known.get(count) ?? new Map(atCount(program, count)?.map((each) => [each.name, each]));
    known.set(count, processes);
    return processes;
  }
}
