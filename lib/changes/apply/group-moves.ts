// What has to happen to each process for its group to match a config. It reads the processes and changes nothing.
import { atCount, sameProgram } from '../../config/counts';
import type { Config, GroupSettings, ProcessSettings, ProgramSettings } from '../../config/settings';
import type { ProcessGroup } from '../../process/group';
import type { ManagedProcess } from '../../process/managed-process';
import type { Supervisor } from '../../supervisor/supervisor';
import { ChangeRefused } from '../errors';
import { moveOf, replacement, type Move } from './move';
import { isSameKindOfGroup } from './restart-table';

export interface GroupMoves {
  readonly name: string;
  readonly from: GroupSettings | undefined;
  readonly to: GroupSettings | undefined;
  /** All its processes are replaced at once, and the group with them. */
  readonly isRemade: boolean;
  /** The names of the programs that differ. */
  readonly programs: ReadonlySet<string>;
  readonly moves: readonly Move[];
}

const numberOf = ({ programName, processNum }: ProcessSettings) => `${processNum} ${programName}`;
const programsByName = (group: GroupSettings | undefined) => new Map(group?.programs.map((each) => [each.name, each]));

function membersByProgram(group: ProcessGroup | undefined): Map<string, ManagedProcess[]> {
  const members = new Map<string, ManagedProcess[]>();
  for (const process of group?.processes ?? []) {
    const { programName } = process.settings;
    if (!members.get(programName)?.push(process)) members.set(programName, [process]);
  }
  return members;
}

function isUnchanged(from: ProgramSettings | undefined, to: ProgramSettings | undefined, count: number): boolean {
  // Even with no process, since a later `scale` goes by the section.
  return from !== undefined && to !== undefined && sameProgram(from, to, Math.max(count, 1));
}

/** By name, and failing that by number, so that a new `process_name` replaces one process at a time. */
function pairUp(present: readonly ManagedProcess[], wanted: readonly ProcessSettings[]) {
  const names = new Set(wanted.map(({ name }) => name));
  const byName = new Map(present.map((process) => [process.settings.name, process]));
  const unnamed = present.filter(({ settings }) => !names.has(settings.name));
  const surplus = new Map(unnamed.map((process) => [numberOf(process.settings), process]));
  const pairs = wanted.map((to) => {
    const namesake = byName.get(to.name);
    const process = namesake ?? surplus.get(numberOf(to));
    if (!namesake) surplus.delete(numberOf(to));
    return { process, to };
  });
  return { pairs, surplus: [...surplus.values()] };
}

function groupMoves(supervisor: Supervisor, name: string, to: GroupSettings | undefined): GroupMoves {
  const group = supervisor.group(name);
  const from = group?.settings;
  const isRemade = from !== undefined && to !== undefined && !isSameKindOfGroup(from, to);
  const [before, after, members] = [programsByName(from), programsByName(to), membersByProgram(group)];
  const countOf = (program: string) => members.get(program)?.length ?? 0;
  const programs = [...new Set([...after.keys(), ...before.keys()])].filter(
    (program) => isRemade || !isUnchanged(before.get(program), after.get(program), countOf(program)),
  );
  const wanted = programs.flatMap((program) => {
    const settings = after.get(program);
    return to && settings ? supervisor.processesOf(to, settings) : [];
  });
  const configured = new Map<string, ProcessSettings>();
  for (const program of programs) {
    const old = before.get(program);
    if (!old || old.processes.length !== after.get(program)?.processes.length) continue;
    for (const settings of atCount(old, countOf(program)) ?? []) configured.set(settings.name, settings);
  }
  const inService = new Set(
    programs.filter((program) => members.get(program)?.some((each) => each.isStarted && !each.settings.oneshot)),
  );
  const { pairs, surplus } = pairUp(
    programs.flatMap((program) => members.get(program) ?? []),
    wanted,
  );
  const moves = pairs.flatMap(({ process, to: settings }): Move[] => {
    if (process) {
      const move = isRemade ? replacement(process, settings) : moveOf(process, settings, configured.get(settings.name));
      return move ? [move] : [];
    }
    if (group?.find(settings.name)) {
      throw new ChangeRefused('impossible', `another program of the group ${name} has a process ${settings.name}`);
    }
    const mayStart = supervisor.hooks.every((hooks) => hooks.mayAutostart?.(settings) ?? true);
    const starts = mayStart && (settings.autostart || inService.has(settings.programName));
    return [{ kind: 'add', from: undefined, to: settings, process, starts }];
  });
  for (const process of surplus)
    moves.push({ kind: 'remove', from: process.settings, to: undefined, process, starts: false });
  return { name, from, to, isRemade, programs: new Set(programs), moves };
}

/** A process that leaves one group and joins another is replaced, so that it never runs twice. Both list that move. */
function joinedAcross(groups: readonly GroupMoves[]): GroupMoves[] {
  const moves = groups.flatMap((group) => (group.isRemade ? [] : group.moves));
  const removals = new Map(
    moves.flatMap((move) => (move.from && !move.to ? [[numberOf(move.from), move] as const] : [])),
  );
  const joined = new Map<Move, Move>();
  for (const addition of moves) {
    const removal = addition.to && !addition.from ? removals.get(numberOf(addition.to)) : undefined;
    if (!addition.to || !removal?.process || joined.has(removal)) continue;
    const move = replacement(removal.process, addition.to);
    joined.set(addition, move).set(removal, move);
  }
  return groups.map((group) => ({ ...group, moves: group.moves.map((move) => joined.get(move) ?? move) }));
}

/** For those of the chosen groups that differ, in starting order. */
export function planMoves(supervisor: Supervisor, config: Config, chosen: ReadonlySet<string>): GroupMoves[] {
  const wanted = new Map(config.groups.map((group) => [group.name, group]));
  const groups = [...new Set([...wanted.keys(), ...supervisor.groups.map(({ settings }) => settings.name)])]
    .filter((name) => chosen.has(name))
    .map((name) => groupMoves(supervisor, name, wanted.get(name)))
    .filter(({ from, to, programs }) => programs.size > 0 || from?.priority !== to?.priority);
  return joinedAcross(groups);
}
