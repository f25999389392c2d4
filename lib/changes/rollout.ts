// What an apply and a rolling restart share: stop a batch, start it, wait until it is ready, and notice what goes wrong.
import type { ProcessSettings } from '../config/settings';
import { after, type Cancel } from '../os/clock';
import type { ManagedProcess } from '../process/managed-process';
import type { Supervisor } from '../supervisor/supervisor';
import { changesOf, type Changes } from './changes';
import type { GraphNode } from './graph';
import type { Change } from './queue';
import type { ChangeReport, Outcome } from './report';
import type { Scope } from './scope';
import { watchStart, type Goal, type StartFailure } from './start-watch';

/** How long a process with neither `startsecs` nor a `ready_check` has to stay up before it is trusted. */
const UNCHECKED_MILLISECONDS = 1000;

export interface Pace {
  readonly batch: number;
  /** Seconds between batches. */
  readonly delay: number;
}

interface RolloutRequest {
  readonly claims: Scope;
  /** The settings with which it may start processes. */
  readonly dependents: readonly ProcessSettings[];
  readonly report: ChangeReport;
  readonly pace: Pace;
}

class Cancelled extends Error {}

export class Rollout {
  /** The first since it began, or since `forgetFailure`. */
  failure: StartFailure | undefined;
  /** How many there have been in all. */
  failures = 0;
  /** Why it was called off. */
  cancellation: string | undefined;
  /** Go on waiting for the rest of a batch after one has failed, as a rollback has to. */
  outlastsFailures = false;
  readonly #watches = new Map<ManagedProcess, Cancel>();
  readonly #awaited = new Set<ManagedProcess>();
  /** The programs of which a process has stayed up, or is being given the time to. */
  readonly #tried = new Set<string>();
  /** With the number of spawns that each had before. */
  readonly #jobs = new Map<ManagedProcess, number>();
  #trustedFrom = 0;
  #isFirstTry = false;
  #hasTakenDown = false;
  #wake: (() => void) | undefined;
  readonly #changes: Changes;

  private constructor(
    readonly supervisor: Supervisor,
    readonly change: Change,
    readonly report: ChangeReport,
    readonly pace: Pace,
  ) {
    this.#changes = changesOf(supervisor);
    change.awaitsStarts = true;
    change.onShutdown = () => this.cancel('the daemon is shutting down');
    change.onStop = (processes) => this.#onStop(processes);
  }

  /** Does the work in its turn. */
  static async run(
    supervisor: Supervisor,
    { claims, dependents, report, pace }: RolloutRequest,
    work: (rollout: Rollout) => Promise<Outcome>,
  ): Promise<Outcome> {
    const changes = changesOf(supervisor);
    const change = changes.join(report.kind, claims, { needs: changes.needsOf(dependents) });
    const rollout = new Rollout(supervisor, change, report, pace);
    try {
      if (change.turn) await change.turn;
      report.state = 'running';
      return await work(rollout);
    } catch (error) {
      if (error instanceof Cancelled) return rollout.conclude();
      throw error;
    } finally {
      rollout.releaseAll();
      changes.queue.end(change);
    }
  }

  get isOver(): boolean {
    return this.cancellation !== undefined || (this.failure !== undefined && !this.outlastsFailures);
  }

  get jobsThatRan(): ManagedProcess[] {
    return [...this.#jobs].filter(([{ record }, spawns]) => record.spawns > spawns).map(([process]) => process);
  }

  /** Puts the cause of an early end in the report. */
  conclude(): Exclude<Outcome, 'rolled back'> {
    const { failure, report } = this;
    if (failure) Object.assign(report, { cause: `${failure.name}: ${failure.reason}`, lines: failure.lines });
    else report.cause = this.cancellation ?? '';
    return failure ? 'failed' : this.cancellation === undefined ? 'done' : 'cancelled';
  }

  fail(failure: StartFailure, action: 'start' | 'stop' = 'start'): void {
    if (this.cancellation !== undefined) return;
    this.report.add(action, failure.name, failure.reason, failure.kind);
    this.failure ??= failure;
    this.failures++;
    if (failure.process && this.outlastsFailures) this.release(failure.process);
    this.#wake?.();
  }

  /** Before a batch that takes processes down. Ends early if the rollout is over. */
  async pause(): Promise<void> {
    const delayed = this.#hasTakenDown ? this.supervisor.clock.now() + this.pace.delay * 1000 : 0;
    this.#hasTakenDown = true;
    await this.waitUntil(Math.max(delayed, this.#isFirstTry ? this.#trustedFrom : 0));
    this.#isFirstTry = false;
  }

  /** After the last batch. */
  confirm(): Promise<void> {
    return this.waitUntil(this.#trustedFrom);
  }

  /** A cancellation does not cut it short. One that cannot be signalled is left UNKNOWN. */
  async stop(processes: readonly ManagedProcess[]): Promise<void> {
    const unmark = this.#changes.marks.add('restarting', processes);
    const stopOne = async (process: ManagedProcess) => {
      this.release(process);
      const wasUp = process.isStoppable;
      await process.stopAndWait();
      if (process.state === 'UNKNOWN') {
        this.fail(
          { name: process.fullName, process, kind: 'FAILED', reason: 'it cannot be signalled', lines: [] },
          'stop',
        );
      } else if (wasUp) this.report.add('stop', process.fullName);
    };
    await Promise.all(processes.map(stopOne));
    unmark();
  }

  /** Gives the commands at once, and resolves when all that have a goal have met it, or the rollout is over. */
  async start(starts: ReadonlyMap<ManagedProcess, Goal | undefined>): Promise<void> {
    const due: ManagedProcess[] = [];
    for (const [process, goal] of this.supervisor.shuttingDown ? [] : starts) {
      const reason = this.change.wasStopped(process) ? 'left stopped' : process.forbidden;
      if (reason !== undefined) this.report.add('skip', process.fullName, reason);
      else due.push(process);
      if (reason === undefined && goal) this.#watch(process, goal);
    }
    const [withheld] = this.#changes.start(due, this.change);
    if (withheld) this.cancel(`${withheld.fullName} was stopped`);
    while (this.#awaited.size > 0 && !this.isOver) await new Promise<void>((resolve) => (this.#wake = resolve));
  }

  releaseAll(): void {
    for (const process of this.#watches.keys()) this.release(process);
  }

  /** For a rollback, which has failures of its own. */
  forgetFailure(): void {
    this.failure = undefined;
    this.#awaited.clear();
    this.#hasTakenDown = this.#isFirstTry = false;
  }

  /** Its failures are no longer the rollout's concern. */
  release(process: ManagedProcess): void {
    this.#watches.get(process)?.();
    this.#watches.delete(process);
    this.#awaited.delete(process);
  }

  #watch(process: ManagedProcess, goal: Goal): void {
    const onReady = (hasFinished: boolean) => {
      this.report.add(hasFinished ? 'finish' : 'start', process.fullName);
      if (!hasFinished) this.#noteReady(process);
      this.#awaited.delete(process);
      this.#wake?.();
    };
    const onFailure = (failure: StartFailure) => this.fail(failure);
    this.release(process);
    if (process.settings.oneshot) this.#jobs.set(process, process.record.spawns);
    this.#awaited.add(process);
    this.#watches.set(process, watchStart(process, this.#changes, goal, { onReady, onFailure }));
  }

  /** A process that is RUNNING at once has shown nothing. The first of each pool, and the last of all, get some time. */
  #noteReady({ settings, record }: ManagedProcess): void {
    if (settings.startsecs > 0 || settings.ready || this.report.isRollingBack) return;
    this.#trustedFrom = record.spawnedAt + UNCHECKED_MILLISECONDS;
    const program = `${settings.groupName}:${settings.programName}`;
    const isPool = settings.name !== settings.programName;
    this.#isFirstTry ||= isPool && !this.#tried.has(program);
    this.#tried.add(program);
  }

  /** Ends early if the rollout is over. */
  async waitUntil(deadline: number): Promise<void> {
    const { clock } = this.supervisor;
    while (clock.now() < deadline && !this.isOver) {
      const cancel = after(deadline - clock.now(), () => this.#wake?.());
      await new Promise<void>((resolve) => (this.#wake = resolve));
      cancel();
    }
  }

  /** A stop of what it covers, or of what that needs, means that someone wants otherwise. */
  #onStop(processes: readonly ManagedProcess[]): void {
    const covers = ({ settings }: ManagedProcess) => this.change.covers(settings);
    const seen = new Set<GraphNode>();
    const { graph, marks } = this.#changes;
    const up = processes.filter((process) => process.isStoppable || marks.has('restarting', process));
    const stopped = up.find(covers) ?? up.find((process) => graph?.dependentsOf([process], seen).some(covers));
    if (stopped) this.cancel(`${stopped.fullName} was stopped`);
  }

  cancel(reason: string): void {
    this.cancellation ??= reason;
    if (this.change.state === 'waiting') this.#changes.queue.end(this.change, new Cancelled());
    this.#wake?.();
  }
}
