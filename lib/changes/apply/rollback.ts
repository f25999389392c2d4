// Carries out the plan back to the old settings.
import type { ManagedProcess } from '../../process/managed-process';
import type { ProcessRecord } from '../../process/phases';
import { isMet } from '../conditions';
import { prepareStarts } from '../prepare-starts';
import type { Outcome } from '../report';
import type { Rollout } from '../rollout';
import type { Goal } from '../start-watch';
import { programOf, type Move } from './move';
import type { Mover } from './mover';
import { planRollback, type MadeMove, type RollbackMove } from './plan-rollback';
import { recordFor } from './replace';

const wasHealthy = (record?: ProcessRecord) => record?.phase.kind === 'running' || record?.phase.kind === 'starting';
const isAtRest = ({ phase }: ProcessRecord) => ['stopped', 'exited', 'fatal'].includes(phase.kind);

/** Returns the processes that it has waited for. */
async function undo(
  rollout: Rollout,
  mover: Mover,
  stage: readonly RollbackMove[],
  isFirst: boolean,
): Promise<ManagedProcess[]> {
  const possible = await mover.stop(stage);
  for (const { undoes } of possible) mover.inEffect.delete(undoes.move);
  // One that was down gets its old record back, so that a job which had finished is not run again.
  const placed = mover.place([...possible], 'from', ({ undoes: { record, wasStarted } }, to, old) =>
    record && !wasStarted && isAtRest(record) ? record : recordFor(to, old?.record),
  );
  // Only now, so that no failure of theirs has failed what depends on them.
  if (isFirst) rollout.releaseAll();
  const starts = new Map<ManagedProcess, Goal | undefined>();
  for (const [{ starts: isDue, undoes }, process] of placed) {
    if (isDue) starts.set(process, wasHealthy(undoes.record) ? 'start' : undefined);
  }
  await rollout.start(starts);
  return [...starts].flatMap(([process, goal]) => (goal && !process.settings.oneshot ? process : []));
}

export async function rollBack(
  rollout: Rollout,
  mover: Mover,
  made: readonly (readonly MadeMove[])[],
): Promise<Outcome> {
  const failed = rollout.failure?.process;
  const isBroken = ({ kind, to, starts }: Move) => {
    const process = kind !== 'change' && starts ? mover.find(to) : undefined;
    return process !== undefined && (process === failed || !isMet(process));
  };
  const stages = planRollback(made, isBroken, (move) => mover.isRemade(move));
  rollout.supervisor.log.write('warn', `rolling back the apply: ${rollout.report.cause}`);
  rollout.report.isRollingBack = rollout.outlastsFailures = true;
  rollout.forgetFailure();
  /** The programs whose old settings do not start. Their members that are up keep the new ones. */
  const lost = new Set<string>();
  for (const [index, stage] of stages.entries()) {
    if (mover.takesDown(stage)) await rollout.pause();
    const healthy = stage.filter(({ starts, undoes }) => starts && undoes.move.starts && !isBroken(undoes.move));
    const risked = healthy.filter((move) => !lost.has(programOf(move)));
    if (!(await prepareStarts(rollout, mover.startsOf(risked)))) for (const move of risked) lost.add(programOf(move));
    if (rollout.isOver) break;
    const spared = new Set(healthy.filter((move) => lost.has(programOf(move)) && !mover.isRemade(move)));
    const moves = stage.filter((move) => !spared.has(move));
    for (const process of await undo(rollout, mover, moves, index === 0))
      if (!isMet(process)) lost.add(process.settings.programName);
  }
  const problem = rollout.failure && `${rollout.failure.name} failed in the rollback`;
  if (problem) rollout.report.notes.push(`${problem}: ${rollout.failure?.reason ?? ''}`);
  rollout.report.notes.push('the config file still has the new settings, and a reload or a new daemon would use them');
  if (mover.inEffect.size === 0) return 'rolled back';
  rollout.report.notes.push(
    `the rollback is incomplete: ${rollout.cancellation ?? 'it stops nothing that it cannot start again'}`,
  );
  return 'failed';
}
