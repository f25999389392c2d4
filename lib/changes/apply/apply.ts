// Carries out the plan of an apply and, after a failure, the plan back.
import type { Config, ProcessSettings } from '../../config/settings';
import type { Cancel } from '../../os/clock';
import type { ManagedProcess } from '../../process/managed-process';
import type { ProcessRecord } from '../../process/phases';
import type { Supervisor } from '../../supervisor/supervisor';
import { changesOf } from '../changes';
import { isMet } from '../conditions';
import { awaitedIn } from '../plan-start';
import { checkCommands, prepareStarts, type PlannedStart } from '../prepare-starts';
import { GROUP_ITSELF } from '../queue';
import type { ChangeReport, Outcome } from '../report';
import { Rollout, type Pace } from '../rollout';
import { Scope } from '../scope';
import { processesIn, unsettledGroups } from '../select-groups';
import { goalOf, type Goal } from '../start-watch';
import { planMoves, type GroupMoves } from './group-moves';
import { settingsAfter } from './group-settings';
import { programOf, settingsOf, type Move } from './move';
import { isJob, planApply, type ApplyPlan, type Stage } from './plan';
import { planRollback, type MadeMove, type RollbackMove } from './plan-rollback';
import { groupFor, inheritance, recordFor, setGroup } from './replace';
import { StageQueue } from './stage-queue';

export interface ApplyOptions extends Pace {
  readonly rollback: boolean;
  /** Sees the plan before any of it is carried out, and may refuse it by throwing. */
  readonly review?: (plan: ApplyPlan) => void;
}

class Apply {
  readonly #made: MadeMove[][] = [];
  /** The moves that are in effect. */
  readonly #inEffect = new Set<Move>();
  readonly #groups: ReadonlyMap<string, GroupMoves>;
  readonly #rollout: Rollout;
  readonly #supervisor: Supervisor;
  readonly #report: ChangeReport;

  constructor(rollout: Rollout, groups: readonly GroupMoves[]) {
    this.#rollout = rollout;
    this.#supervisor = rollout.supervisor;
    this.#report = rollout.report;
    this.#groups = new Map(groups.map((group) => [group.name, group]));
  }

  async run(stages: readonly Stage[], rollback: boolean): Promise<Outcome> {
    const rollout = this.#rollout;
    // A program with no processes has no move, and others may depend on it.
    this.#setGroups(this.#inEffect, { keepRemoved: true });
    await this.#goThrough(stages);
    await rollout.confirm();
    let outcome: Outcome = rollout.conclude();
    for (const { fullName } of outcome === 'done' ? [] : rollout.jobsThatRan) {
      this.#report.notes.push(`the job ${fullName} has run, and that cannot be undone`);
    }
    if (outcome === 'failed' && rollback) outcome = await this.#rollBack();
    const isUndone = outcome !== 'done' && this.#inEffect.size === 0;
    this.#setGroups(isUndone ? 'undone' : this.#inEffect);
    if (outcome !== 'done' && !isUndone)
      this.#report.notes.push('some new settings are in effect: plan shows the rest');
    return outcome;
  }

  async #goThrough(stages: readonly Stage[]): Promise<void> {
    const rollout = this.#rollout;
    const queue = new StageQueue(this.#supervisor, stages);
    // From the start, or one that is broken would hold up all that depends on its pool or group.
    const unmark = this.#markSurplus(stages.flat());
    const withJobs = new Set(stages.filter((stage) => stage.some(({ starts, to }) => starts && to && isJob(to))));
    // Only once the jobs are done, since one may install a command.
    const checkRest = () => checkCommands(rollout, this.#startsOf(queue.left.flat()));
    if (withJobs.size === 0) checkRest();
    while (queue.next && !rollout.isOver) {
      if (this.#takesDown(queue.next)) await rollout.pause();
      const stage = queue.take() ?? [];
      if (await prepareStarts(rollout, this.#startsOf(stage))) await this.#advance(stage);
      if (withJobs.delete(stage) && withJobs.size === 0) checkRest();
    }
    queue.close();
    unmark();
  }

  #find(settings: ProcessSettings | undefined): ManagedProcess | undefined {
    return settings && this.#supervisor.group(settings.groupName)?.find(settings.name);
  }

  #leaving(stage: Stage): ManagedProcess[] {
    return stage.flatMap(({ kind, from }) => (kind === 'change' ? [] : (this.#find(from) ?? [])));
  }

  #markSurplus(moves: readonly Move[]): Cancel {
    const surplus = moves.filter(({ kind }) => kind === 'remove').flatMap(({ from }) => this.#find(from) ?? []);
    return changesOf(this.#supervisor).marks.add('surplus', surplus);
  }

  #takesDown(stage: Stage): boolean {
    return this.#leaving(stage).some(({ isStoppable }) => isStoppable);
  }

  #startsOf(stage: Stage): PlannedStart[] {
    return stage.flatMap(({ from, to, starts }) => (to && starts ? { process: this.#find(from), settings: to } : []));
  }

  async #advance(stage: Stage): Promise<void> {
    const made = stage.map((move) => {
      const process = this.#find(move.from);
      return { move, wasStarted: process?.isStoppable === true, record: process?.record };
    });
    const possible = await this.#stop(stage);
    this.#made.push(made.filter(({ move }) => possible.has(move)));
    for (const move of possible) this.#inEffect.add(move);
    const placed = this.#place([...possible], 'to', ({ keepsResult }, to, old) =>
      keepsResult && old ? old.record : recordFor(to, old?.record),
    );
    const isAwaited = awaitedIn(changesOf(this.#supervisor).graph);
    const starts = new Map<ManagedProcess, Goal | undefined>();
    for (const { move, record } of made) {
      const process = placed.get(move);
      if (!process) continue;
      if (move.starts) starts.set(process, goalOf(process.settings, record));
      // It is not waited for, since it may itself need what a later stage is to replace.
      else if (process.record.startTime === 0 && isAwaited(process)) starts.set(process, undefined);
    }
    await this.#rollout.start(starts);
  }

  /** Returns the moves that can be made, which is all unless a process cannot be signalled. */
  async #stop<Each extends Move>(stage: readonly Each[]): Promise<Set<Each>> {
    const leaving = this.#leaving(stage);
    const unmark = this.#markSurplus(stage);
    await this.#rollout.stop(leaving);
    unmark();
    const stuck = new Set(leaving.filter(({ state }) => state === 'UNKNOWN').map(({ settings }) => settings));
    const stuckGroups = new Set([...stuck].map(({ groupName }) => groupName));
    const isStuck = (move: Move) =>
      (move.from && stuck.has(move.from)) || (this.#isRemade(move) && stuckGroups.has(settingsOf(move).groupName));
    return new Set(stage.filter((move) => !isStuck(move)));
  }

  #isRemade(move: Move): boolean {
    return this.#groups.get(settingsOf(move).groupName)?.isRemade === true;
  }

  /** Makes the moves, whose processes are down, within one turn. Returns the new processes. */
  #place<Each extends Move>(
    moves: readonly Each[],
    side: 'from' | 'to',
    recordOf: (move: Each, to: ProcessSettings, old: ManagedProcess | undefined) => ProcessRecord,
  ): Map<Each, ManagedProcess> {
    const olds = new Map(moves.map((move) => [move, this.#find(move.from)]));
    for (const [{ kind, to }, old] of olds) {
      if (kind === 'change' && to) old?.reconfigure(to);
      else if (old) this.#supervisor.group(old.settings.groupName)?.remove(old);
      if (old && (kind === 'change' || kind === 'remove')) this.#report.add(kind, old.fullName);
    }
    const placed = new Map<Each, ManagedProcess>();
    for (const [move, old] of olds) {
      const { kind, to } = move;
      const settings = to && this.#groups.get(to.groupName)?.[side];
      if (kind === 'change' || !to || !settings) continue;
      const process = groupFor(this.#supervisor, settings).add(to, inheritance(old, recordOf(move, to, old)));
      placed.set(move, process);
      if (kind === 'add' || !move.starts) this.#report.add(kind === 'add' ? 'add' : 'change', process.fullName);
    }
    return placed;
  }

  async #rollBack(): Promise<Outcome> {
    const rollout = this.#rollout;
    const failed = rollout.failure?.process;
    const isBroken = ({ kind, to, starts }: Move) => {
      const process = kind !== 'change' && starts ? this.#find(to) : undefined;
      return process !== undefined && (process === failed || !isMet(process));
    };
    const stages = planRollback(this.#made, isBroken, (move) => this.#isRemade(move));
    this.#supervisor.log.write('warn', `rolling back the apply: ${this.#report.cause}`);
    this.#report.isRollingBack = rollout.outlastsFailures = true;
    rollout.forgetFailure();
    /** The programs whose old settings do not start. Their members that are up keep the new ones. */
    const lost = new Set<string>();
    for (const [index, stage] of stages.entries()) {
      if (this.#takesDown(stage)) await rollout.pause();
      const healthy = stage.filter(({ starts, undoes }) => starts && undoes.move.starts && !isBroken(undoes.move));
      const risked = healthy.filter((move) => !lost.has(programOf(move)));
      if (!(await prepareStarts(rollout, this.#startsOf(risked)))) for (const move of risked) lost.add(programOf(move));
      if (rollout.isOver) break;
      const spared = new Set(healthy.filter((move) => lost.has(programOf(move)) && !this.#isRemade(move)));
      const moves = stage.filter((move) => !spared.has(move));
      for (const process of await this.#retreat(moves, index === 0))
        if (!isMet(process)) lost.add(process.settings.programName);
    }
    const problem = rollout.failure && `${rollout.failure.name} failed in the rollback`;
    if (problem) this.#report.notes.push(`${problem}: ${rollout.failure?.reason ?? ''}`);
    this.#report.notes.push('the config file still has the new settings, and a reload or a new daemon would use them');
    if (this.#inEffect.size === 0) return 'rolled back';
    this.#report.notes.push(
      `the rollback is incomplete: ${rollout.cancellation ?? 'it stops nothing that it cannot start again'}`,
    );
    return 'failed';
  }

  /** Returns the processes that it has waited for. */
  async #retreat(stage: readonly RollbackMove[], isFirst: boolean): Promise<ManagedProcess[]> {
    const possible = await this.#stop(stage);
    for (const { undoes } of possible) this.#inEffect.delete(undoes.move);
    // One that was down gets its old record back, so that a job which had finished is not run again.
    const placed = this.#place([...possible], 'from', ({ undoes: { record, wasStarted } }, to, old) =>
      record && !wasStarted && isAtRest(record) ? record : recordFor(to, old?.record),
    );
    // Only now, so that no failure of theirs has failed what depends on them.
    if (isFirst) this.#rollout.releaseAll();
    const starts = new Map<ManagedProcess, Goal | undefined>();
    for (const [{ starts: isDue, undoes }, process] of placed) {
      if (isDue) starts.set(process, wasHealthy(undoes.record) ? 'start' : undefined);
    }
    await this.#rollout.start(starts);
    return [...starts].flatMap(([process, goal]) => (goal && !process.settings.oneshot ? process : []));
  }

  #setGroups(made: ReadonlySet<Move> | 'undone', { keepRemoved = false } = {}): void {
    for (const moves of this.#groups.values()) {
      const settings = settingsAfter(moves, made, this.#supervisor.group(moves.name));
      if (settings || !keepRemoved) setGroup(this.#supervisor, moves.name, settings);
    }
  }
}

const wasHealthy = (record?: ProcessRecord) => record?.phase.kind === 'running' || record?.phase.kind === 'starting';
const isAtRest = ({ phase }: ProcessRecord) => ['stopped', 'exited', 'fatal'].includes(phase.kind);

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
    const outcome = await new Apply(rollout, plan.groups).run(plan.stages, options.rollback);
    if (outcome === 'done') supervisor.log.write('info', 'apply done');
    else supervisor.log.write('warn', `apply ${outcome}: ${report.cause}`);
    return outcome;
  });
}
