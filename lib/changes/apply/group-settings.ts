// A group's settings say what its processes run with, so that `reread` reports it until all of a config is applied.
import { ConfigError } from '../../config/errors';
import type { GroupSettings, ProgramSettings } from '../../config/settings';
import type { ProcessGroup } from '../../process/group';
import type { GroupMoves } from './group-moves';
import type { Move } from './move';

function halfApplied(name: string, group: ProcessGroup | undefined): ProgramSettings {
  const all = group?.processes.map(({ settings }) => settings) ?? [];
  const withNumprocs = () => {
    throw new ConfigError([{ message: `only some processes of ${name} have its new settings: run apply first` }]);
  };
  return { name, processes: all.filter(({ programName }) => programName === name), withNumprocs, isHalfApplied: true };
}

/** Undefined if the group is not to be in use. A program with nothing to move counts as done, unless all is `undone`. */
export function settingsAfter(
  { from, to, moves, isRemade }: GroupMoves,
  made: ReadonlySet<Move> | 'undone',
  group: ProcessGroup | undefined,
): GroupSettings | undefined {
  if (made === 'undone') return from;
  const programsOf = (some: readonly Move[]) =>
    new Set(some.flatMap((move) => [move.from?.programName, move.to?.programName]));
  const done = programsOf(moves.filter((move) => made.has(move)));
  const left = programsOf(moves.filter((move) => !made.has(move)));
  if (left.size === 0) return to;
  if (isRemade) return from;
  const [before, after] = [from, to].map((side) => new Map(side?.programs.map((each) => [each.name, each])));
  const programs = [...new Set([...(before?.keys() ?? []), ...(after?.keys() ?? [])])].flatMap((name) => {
    if (!left.has(name)) return after?.get(name) ?? [];
    return done.has(name) ? halfApplied(name, group) : (before?.get(name) ?? []);
  });
  const base = from ?? (programs.length > 0 ? to : undefined);
  return base && { ...base, programs };
}
