// The order of an apply: what `plan` prints and `apply` carries out. It reads the processes and changes nothing.
import type { Config, ProcessSettings } from '../../config/settings';
import type { ManagedProcess } from '../../process/managed-process';
import type { Supervisor } from '../../supervisor/supervisor';
import { changesOf } from '../changes';
import { isMet } from '../conditions';
import { needsStart } from '../plan-start';
import { inBatches, ProgramOrder } from '../program-order';
import { planMoves, type GroupMoves } from './group-moves';
import { programOf, settingsOf, type Move } from './move';
import { checkPlan, isDisabled } from './plan-checks';

/** Its moves are made together, and all that they start is ready before the next stage. */
export type Stage = readonly Move[];

export interface ApplyPlan {
  readonly groups: readonly GroupMoves[];
  readonly stages: readonly Stage[];
  /** Started before the first stage that needs them. */
  readonly dependencies: readonly ManagedProcess[];
  /** The moves to settings that are disabled. */
  readonly disabled: ReadonlySet<Move>;
}

export const isJob = ({ oneshot, cron }: ProcessSettings) => oneshot && cron === undefined;

function orderAfter(supervisor: Supervisor, groups: readonly GroupMoves[], moves: readonly Move[]): ProgramOrder {
  const settings = new Map(supervisor.groups.map((group) => [group.settings.name, group.settings]));
  for (const { name, to } of groups) {
    if (to) settings.set(name, to);
    else settings.delete(name);
  }
  const members = new Map([...settings].map(([name, { programs }]) => [name, programs.map((each) => each.name)]));
  const moved = new Set(moves.map(({ process }) => process));
  const untouched = supervisor.processes.filter((process) => !moved.has(process)).map((process) => process.settings);
  return new ProgramOrder(members, [...untouched, ...moves.flatMap(({ to }) => to ?? [])]);
}

/** A changed job runs if anything that is up needs it. Anything else starts if a start needs it. */
function startDependencies(supervisor: Supervisor, order: ProgramOrder, moves: readonly Move[]): void {
  const idle = moves.filter(
    ({ kind, starts, keepsResult, process }) => !starts && !keepsResult && kind !== 'change' && !process?.forbidden,
  );
  const starting = () => moves.filter(({ starts }) => starts).map(programOf);
  const up = supervisor.processes.filter(({ isStoppable }) => isStoppable).map(({ settings }) => settings.programName);
  const neededAtAll = order.neededBy([...up, ...starting()]);
  for (const move of idle) move.starts = move.to !== undefined && isJob(move.to) && neededAtAll.has(programOf(move));
  const unmet = idle.filter(({ to, process }) => to && !(process && isMet(process)));
  const unmetPrograms = new Set(unmet.map(programOf));
  const neededNow = order.neededBy(starting(), (program) => unmetPrograms.has(program));
  for (const move of unmet) move.starts ||= neededNow.has(programOf(move));
}

/** Those that keep their settings, and are down though a start needs them. */
function downDependencies(supervisor: Supervisor, moves: readonly Move[]): ManagedProcess[] {
  const replaced = new Set(moves.filter(({ kind }) => kind !== 'change').map(({ process }) => process));
  const starting = moves.flatMap(({ starts, to }) => (starts && to ? { settings: to } : []));
  const isDue = (process: ManagedProcess) => !replaced.has(process) && needsStart(process);
  return changesOf(supervisor).graph?.neededBy(starting, isDue).reverse() ?? [];
}

/** A new program may be an old one under another name, and need its port. So what nothing needs makes way for it. */
function makingWay(supervisor: Supervisor, groups: readonly GroupMoves[], removals: readonly Move[]): Set<Move> {
  const namesOf = (side: 'from' | 'to') =>
    new Set(groups.flatMap((group) => group[side]?.programs.map(({ name }) => `${group.name}:${name}`) ?? []));
  const [before, after] = [namesOf('from'), namesOf('to')];
  if ([...after].every((name) => before.has(name))) return new Set();
  const needed = new Set(supervisor.processes.flatMap(({ settings }) => settings.dependsOn));
  const isUnneeded = ({ groupName, programName }: ProcessSettings) =>
    !after.has(`${groupName}:${programName}`) && !needed.has(programName) && !needed.has(groupName);
  return new Set(removals.filter((move) => isUnneeded(settingsOf(move))));
}

/** Level by level. Within one, what takes nothing down goes first, and then the rest a batch at a time. */
function stagesOf(order: ProgramOrder, units: readonly Stage[], batch: number): Stage[] {
  const levelOf = (unit: Stage) => unit.reduce((level, move) => Math.max(level, order.levelOf(programOf(move))), 0);
  return inBatches(units, levelOf, Infinity).flatMap((level) => {
    const singles = level.filter((unit) => unit.length === 1).flat();
    const replacements = singles.filter(({ kind }) => kind !== 'add');
    return [
      singles.filter(({ kind }) => kind === 'add'),
      // Those that are down go first, so that a pool is never weaker than it has to be.
      ...inBatches(replacements, ({ process }) => Number(process?.state === 'RUNNING'), batch),
      ...level.filter((unit) => unit.length > 1),
    ];
  });
}

export function planApply(supervisor: Supervisor, config: Config, chosen: ReadonlySet<string>, batch = 1): ApplyPlan {
  const groups = planMoves(supervisor, config, chosen);
  const moves = [...new Set(groups.flatMap((group) => group.moves))];
  const order = orderAfter(supervisor, groups, moves);
  checkPlan(supervisor, config, order, moves);
  const disabled = new Set(moves.filter(({ to }) => to && isDisabled(supervisor, to)));
  for (const move of disabled) move.starts = false;
  startDependencies(
    supervisor,
    order,
    moves.filter((move) => !disabled.has(move)),
  );

  const byPriority = (a: Move, b: Move) => settingsOf(a).priority - settingsOf(b).priority;
  const singles = [...new Set(groups.flatMap((group) => (group.isRemade ? [] : group.moves.toSorted(byPriority))))];
  const jobs = moves.filter(({ starts, to }) => starts && to && isJob(to));
  // A scheduled run that has begun may yet spawn, and must not get its new command ahead of a job that it needs.
  const followsJobs = ({ to }: Move) => jobs.length > 0 && to?.cron !== undefined && to.dependsOn.length > 0;
  const isQuiet = (move: Move) =>
    move.kind === 'change'
      ? !followsJobs(move)
      : move.kind !== 'remove' && !move.starts && move.process?.isStoppable !== true;
  const removals = singles.filter(({ kind }) => kind === 'remove');
  const early = makingWay(supervisor, groups, removals);
  const units = [
    ...singles.filter((move) => move.kind !== 'remove' && !isQuiet(move)).map((move) => [move]),
    ...groups.filter(({ isRemade }) => isRemade).map((group) => group.moves),
  ];
  const first = new Set(order.closureOf(jobs.map(programOf)));
  const goesFirst = (unit: Stage) => unit.some((move) => first.has(programOf(move)));
  const stages = [
    singles.filter(isQuiet),
    ...stagesOf(order, units.filter(goesFirst), batch),
    [...early],
    ...stagesOf(
      order,
      units.filter((unit) => !goesFirst(unit)),
      batch,
    ),
    removals.filter((move) => !early.has(move)),
  ];
  return {
    groups,
    stages: stages.filter((stage) => stage.length > 0),
    dependencies: downDependencies(supervisor, moves),
    disabled,
  };
}
