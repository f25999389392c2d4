import type { ManagedProcess } from '../process/managed-process';
import type { Supervisor } from '../supervisor/supervisor';
import { prepareStarts } from './prepare-starts';
import { inBatches, ProgramOrder } from './program-order';
import type { ChangeReport, Outcome } from './report';
import { Rollout, type Pace } from './rollout';
import type { Scope } from './scope';
import { goalOf, type Goal } from './start-watch';

/** A process, and whether it was asked for by its own name. */
export type RollingTargets = ReadonlyMap<ManagedProcess, boolean>;

function reasonToSkip(process: ManagedProcess, isNamed: boolean): string | undefined {
  if (process.forbidden) return process.forbidden;
  if (isNamed) return undefined;
  const isStopped = process.state === 'STOPPED' || (process.state === 'STOPPING' && !process.isStoppable);
  return isStopped ? 'left stopped' : process.settings.cron !== undefined ? 'left to its schedule' : undefined;
}

/** In the order given, but what a process needs comes before it. */
function planRollingRestart(supervisor: Supervisor, targets: RollingTargets, batch: number) {
  const members = supervisor.groups.map(
    ({ settings }) => [settings.name, settings.programs.map(({ name }) => name)] as const,
  );
  const order = new ProgramOrder(
    new Map(members),
    supervisor.processes.map(({ settings }) => settings),
  );
  const judged = [...targets].map(([process, isNamed]) => ({
    process,
    reason: reasonToSkip(process, isNamed),
    isNamed,
  }));
  const due = judged.filter(({ reason }) => reason === undefined).map(({ process }) => process);
  return {
    skipped: judged.filter(({ reason }) => reason !== undefined),
    batches: inBatches(due, ({ settings }) => order.levelOf(settings.programName), batch),
  };
}

async function restartInTurn(rollout: Rollout, targets: RollingTargets): Promise<Outcome> {
  const { supervisor, report, pace } = rollout;
  const { skipped, batches } = planRollingRestart(supervisor, targets, pace.batch);
  for (const { process, reason = '', isNamed } of skipped) {
    if (isNamed) rollout.fail({ name: process.fullName, kind: 'FAILED', reason: `it is ${reason}`, lines: [] });
    else report.add('skip', process.fullName, reason);
  }
  let done = 0;
  for (const batch of batches) {
    await rollout.pause();
    const isPrepared = await prepareStarts(
      rollout,
      batch.map((process) => ({ process, settings: process.settings })),
    );
    if (!isPrepared) break;
    done++;
    // A job is waited for only by what needs it.
    const goals = batch.map((process): [ManagedProcess, Goal] => [
      process,
      process.settings.oneshot ? 'start' : goalOf(process.settings, process.record),
    ]);
    await rollout.stop(batch);
    await rollout.start(new Map(goals.filter(([{ state }]) => state !== 'UNKNOWN')));
  }
  await rollout.confirm();
  const rest = batches.slice(done).flat();
  if (rest.length > 0) report.notes.push(`not restarted: ${rest.map(({ fullName }) => fullName).join(' ')}`);
  return rollout.conclude();
}

/** `select` is called again in its turn, since an earlier change may replace the processes. */
export function rollingRestart(
  supervisor: Supervisor,
  { claims, select }: { claims: Scope; select: () => RollingTargets },
  pace: Pace,
  report: ChangeReport,
): Promise<Outcome> {
  const dependents = [...select().keys()].map(({ settings }) => settings);
  return Rollout.run(supervisor, { claims, dependents, report, pace }, (rollout) => restartInTurn(rollout, select()));
}
