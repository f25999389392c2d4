// Carries out the plan of an apply.
import type { Config } from '../../config/settings';
import type { ManagedProcess } from '../../process/managed-process';
import type { Supervisor } from '../../supervisor/supervisor';
import { changesOf } from '../changes';
import { awaitedIn } from '../plan-start';
import { checkCommands, prepareStarts } from '../prepare-starts';
import { GROUP_ITSELF } from '../queue';
import type { ChangeReport, Outcome } from '../report';
import { Rollout, type Pace } from '../rollout';
import { Scope } from '../scope';
import { processesIn, unsettledGroups } from '../select-groups';
import { goalOf, type Goal } from '../start-watch';
import { planMoves } from './group-moves';
import { Mover } from './mover';
import { isJob, planApply, type ApplyPlan, type Stage } from './plan';
import type { MadeMove } from './plan-rollback';
import { recordFor } from './replace';
import { rollBack } from './rollback';
import { StageQueue } from './stage-queue';

export interface ApplyOptions extends Pace {
  readonly rollback: boolean;
  /** Sees the plan before any of it is carried out, and may refuse it by throwing. */
  readonly review?: (plan: ApplyPlan) => void;
}

async function runStage(rollout: Rollout, mover: Mover, stage: Stage): Promise<MadeMove[]> {
  const made = stage.map((move) => {
    const process = mover.find(move.from);
    return { move, wasStarted: process?.isStoppable === true, record: process?.record };
  });
  const possible = await mover.stop(stage);
  for (const move of possible) mover.inEffect.add(move);
  const placed = mover.place([...possible], 'to', ({ keepsResult }, to, old) =>
    keepsResult && old ? old.record : recordFor(to, old?.record),
  );
  const isAwaited = awaitedIn(changesOf(rollout.supervisor).graph);
  const starts = new Map<ManagedProcess, Goal | undefined>();
  for (const { move, record } of made) {
    const process = placed.get(move);
    if (!process) continue;
    if (move.starts) starts.set(process, goalOf(process.settings, record));
    // It is not waited for, since it may itself need what a later stage is to replace.
    else if (process.record.startTime === 0 && isAwaited(process)) starts.set(process, undefined);
  }
  await rollout.start(starts);
  return made.filter(({ move }) => possible.has(move));
}

/** Returns what it has done by the time that the rollout is over. */
async function runStages(rollout: Rollout, mover: Mover, stages: readonly Stage[]): Promise<MadeMove[][]> {
  const made: MadeMove[][] = [];
  const queue = new StageQueue(rollout.supervisor, stages);
  // From the start, or one that is broken would hold up all that depends on its pool or group.
  const unmark = mover.markSurplus(stages.flat());
  const withJobs = new Set(stages.filter((stage) => stage.some(({ starts, to }) => starts && to && isJob(to))));
  // Only once the jobs are done, since one may install a command.
  const checkRest = () => checkCommands(rollout, mover.startsOf(queue.left.flat()));
  if (withJobs.size === 0) checkRest();
  while (queue.next && !rollout.isOver) {
    if (mover.takesDown(queue.next)) await rollout.pause();
    const stage = queue.take() ?? [];
    if (await prepareStarts(rollout, mover.startsOf(stage))) made.push(await runStage(rollout, mover, stage));
    if (withJobs.delete(stage) && withJobs.size === 0) checkRest();
  }
  queue.close();
  unmark();
  return made;
}

async function runPlan(rollout: Rollout, { groups, stages }: ApplyPlan, rollback: boolean): Promise<Outcome> {
  const mover = new Mover(rollout, groups);
  // A program with no processes has no move, and others may depend on it.
  mover.setGroups(mover.inEffect, { keepRemoved: true });
  const made = await runStages(rollout, mover, stages);
  await rollout.confirm();
  let outcome: Outcome = rollout.conclude();
  for (const { fullName } of outcome === 'done' ? [] : rollout.jobsThatRan) {
    rollout.report.notes.push(`the job ${fullName} has run, and that cannot be undone`);
  }
  if (outcome === 'failed' && rollback) outcome = await rollBack(rollout, mover, made);
  const isUndone = outcome !== 'done' && mover.inEffect.size === 0;
  mover.setGroups(isUndone ? 'undone' : mover.inEffect);
  if (outcome !== 'done' && !isUndone)
    rollout.report.notes.push('some new settings are in effect: plan shows the rest');
  return outcome;
}

function claimsOf(supervisor: Supervisor, config: Config, chosen: ReadonlySet<string>): Scope {
  const unsettled = new Set(unsettledGroups(supervisor, chosen));
  const settled = new Set([...chosen].filter((name) => !unsettled.has(name)));
  const claims = Scope.ofGroups(unsettled);
  for (const { name, programs } of planMoves(supervisor, config, settled)) {
    for (const member of [GROUP_ITSELF, ...programs]) claims.add(name, member);
  }
  return claims;
}

export function apply(
  supervisor: Supervisor,
  config: Config,
  chosen: ReadonlySet<string>,
  options: ApplyOptions,
  report: ChangeReport,
): Promise<Outcome> {
  const claims = claimsOf(supervisor, config, chosen);
  const dependents = processesIn(config, claims);
  return Rollout.run(supervisor, { claims, dependents, report, pace: options }, async (rollout) => {
    const claimed = new Set([...chosen].filter((name) => claims.hasGroup(name)));
    const plan = planApply(supervisor, config, claimed, options.batch);
    options.review?.(plan);
    if (plan.groups.length === 0) return 'done';
    supervisor.log.write('info', `applying the config to ${plan.groups.map(({ name }) => name).join(', ')}`);
    const outcome = await runPlan(rollout, plan, options.rollback);
    if (outcome === 'done') supervisor.log.write('info', 'apply done');
    else supervisor.log.write('warn', `apply ${outcome}: ${report.cause}`);
    return outcome;
  });
}
