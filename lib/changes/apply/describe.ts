// A plan as users see it.
import { createHmac, randomBytes } from 'node:crypto';
import { byText } from '../../config/compare';
import { groupDifferences, processDifferences, type Difference } from '../../config/differences';
import { fullNameOf } from '../../process/managed-process';
import type { GroupMoves } from './group-moves';
import { settingsOf, type Move } from './move';
import type { ApplyPlan } from './plan';
import { differingSettings, needsOf } from './restart-table';

export interface PlanEntry {
  readonly name: string;
  readonly group: string;
  readonly action: 'add' | 'remove' | 'restart' | 'change' | 'start';
  readonly note: string;
  readonly keys: readonly Difference[];
}

/** A digest covers secrets, and without a key a read-only user could test guesses against it. */
const DIGEST_KEY = randomBytes(16);

const JOB_NOTE = 'a job: its run cannot be undone';

function noteOn({ kind, from, to, starts, process }: Move, isDisabled: boolean): string {
  if (!to) return '';
  if (kind === 'change') return from && needsOf(differingSettings(from, to)).has('a spawn') ? 'from its next run' : '';
  if (starts && to.oneshot) return process?.isStoppable ? `${JOB_NOTE}, and its present run is cut short` : JOB_NOTE;
  if (starts) return '';
  if (isDisabled) return 'disabled';
  if (to.cron === undefined) return kind === 'add' ? 'not started' : 'not running, and not started';
  return process?.isStoppable ? 'its run is cut short' : 'runs on its schedule';
}

const ownKeys = ({ from, to }: GroupMoves) => (from && to ? groupDifferences(from, to) : []);

function entryOf(move: Move, group: GroupMoves | undefined, isDisabled: boolean): PlanEntry {
  const settings = settingsOf(move);
  const action = move.kind === 'replace' ? (move.starts ? 'restart' : 'change') : move.kind;
  const keys = [...(group?.isRemade ? ownKeys(group) : []), ...processDifferences(move.from, move.to)];
  return { name: fullNameOf(settings), group: settings.groupName, action, note: noteOn(move, isDisabled), keys };
}

/** Groups that change with no process to show for it, such as in their priority, come first. */
export function describePlan({ groups, stages, dependencies, disabled }: ApplyPlan): PlanEntry[] {
  const byName = new Map(groups.map((group) => [group.name, group]));
  const ofGroups = groups.flatMap((group): PlanEntry[] => {
    const { name, from, to, moves, isRemade } = group;
    const keys = isRemade && moves.length > 0 ? [] : ownKeys(group);
    const isOwn = keys.some(({ key }) =>
      moves.every((move) => processDifferences(move.from, move.to).every((each) => each.key !== key)),
    );
    if (moves.length > 0 && !isOwn) return [];
    const action = from && to ? 'change' : to ? 'add' : 'remove';
    return [{ name: `${name}:*`, group: name, action, note: keys.length > 0 ? '' : 'no process is touched', keys }];
  });
  const ofDependencies = dependencies.map(({ fullName: name, settings }): PlanEntry => {
    const note = `unchanged, but needed and not up${settings.oneshot ? `; ${JOB_NOTE}` : ''}`;
    return { name, group: settings.groupName, action: 'start', note, keys: [] };
  });
  const ofMoves = stages
    .flat()
    .map((move) => entryOf(move, byName.get(settingsOf(move).groupName), disabled.has(move)));
  return [...ofGroups, ...ofDependencies, ...ofMoves];
}

const withMaps = (_: string, value: unknown) => (value instanceof Map ? [...value] : value);

/** The same for plans that do the same, in whatever order the states of the processes put them. */
export function digestOf(plan: ApplyPlan): string {
  const moves = plan.stages.flat().map(({ to }) => to);
  const texts = [...describePlan(plan), ...moves].map((each) => JSON.stringify(each ?? null, withMaps)).sort(byText);
  const digest = createHmac('sha256', DIGEST_KEY);
  for (const text of texts) digest.update(text);
  return digest.digest('hex').slice(0, 16);
}
