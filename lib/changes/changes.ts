import type { ProcessSettings } from '../config/settings';
import type { ManagedProcess } from '../process/managed-process';
import type { Supervisor } from '../supervisor/supervisor';
import { DeferredRequests } from './deferred';
import { ChangeRefused } from './errors';
import type { DependencyGraph } from './graph';
import { Marks } from './marks';
import { awaitedIn, needsStart, needsStartByHand, planStart } from './plan-start';
import { Change, ChangeQueue, type Terms } from './queue';
import { Scope } from './scope';
import { SeparateCalls } from './separate-calls';

/** The one place from which processes are started, and in which operations on them take turns. */
export class Changes {
  /** Set once a config has `depends_on`. */
  graph: DependencyGraph | undefined;
  /** Set while `restart` gives its command, for those that watch the process. */
  restartCause: string | undefined;
  readonly marks = new Marks();
  readonly queue: ChangeQueue;
  readonly separateCalls: SeparateCalls;
  readonly #deferred: DeferredRequests;
  readonly #whenIdle: (() => void)[] = [];
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    this.queue = new ChangeQueue(supervisor.log, () => this.#onReleased());
    this.#deferred = new DeferredRequests(supervisor);
    this.separateCalls = new SeparateCalls(supervisor, this.marks, () => this.#onReleased());
  }

  /** Whether a change holds claims or waits for them. */
  get hasClaims(): boolean {
    return [...this.queue.changes].some(({ state }) => state !== 'released');
  }

  /** Whether anything is yet to be done that the states of the processes do not show. */
  get hasWork(): boolean {
    return this.queue.changes.size > 0 || !this.#deferred.isEmpty || this.separateCalls.delaysStarts;
  }

  /** All that these depend on, directly or not, among the processes in use. */
  needsOf(dependents: readonly ProcessSettings[]): Scope {
    const starts = dependents.map((settings) => ({ settings }));
    return Scope.ofPrograms(this.graph?.neededBy(starts, () => true) ?? []);
  }

  /** The caller waits for its `turn`, and has to end it. */
  join(name: string, claims: Scope, terms: Terms = {}): Change {
    if (this.#supervisor.shuttingDown) throw new ChangeRefused('shutting down');
    return this.queue.join(name, claims, terms);
  }

  /** Does the work in its turn, and holds the claims until it has settled. */
  async run<Result>(
    name: string,
    claims: Scope,
    work: (change: Change) => Promise<Result>,
    terms?: Terms,
  ): Promise<Result> {
    const change = this.join(name, claims, terms);
    try {
      if (change.turn) await change.turn;
      return await work(change);
    } finally {
      this.queue.end(change);
    }
  }

  /** For work that only gives commands: it holds the claims until it returns, and is done at once if they are free. */
  command<Result>(name: string, claims: Scope, work: (change: Change) => Result): Result | Promise<Awaited<Result>> {
    const change = this.join(name, claims, { isInstant: true });
    const act = () => {
      try {
        if (this.#supervisor.shuttingDown) throw new ChangeRefused('shutting down');
        return work(change);
      } finally {
        this.queue.end(change);
      }
    };
    return change.turn ? (change.turn.then(act) as Promise<Awaited<Result>>) : act();
  }

  /**
   * Starts the processes, and then what they need. One that is stopping starts once it has stopped. Returns the
   * dependencies that it left alone, since they were stopped after the change was asked for.
   */
  start(processes: readonly ManagedProcess[], change?: Change): ManagedProcess[] {
    const requested = processes.filter((process) => !change?.wasStopped(process) && !process.forbidden);
    if (change) for (const { settings } of requested) this.separateCalls.release(settings.groupName);
    if (!this.graph) {
      requested.forEach(giveStart);
      return [];
    }
    const isDown = change?.awaitsStarts ? needsStart : needsStartByHand;
    const needed = planStart(
      this.graph,
      requested,
      (process) => isDown(process) && !this.marks.has('surplus', process),
    );
    const due = [...requested];
    let origin = change;
    for (const process of needed.filter((each) => !change?.wasStopped(each))) {
      if (this.#mayStartDependency(process, change)) due.push(process);
      else this.#deferDependency(process, (origin ??= new Change('start', new Scope(), {})));
    }
    // Otherwise one would judge another by the state that it had before its command.
    const unmark = this.marks.add('due', due);
    // A start that was put off would keep what needs the process waiting, even once this one has met it.
    if (!this.#deferred.isEmpty) for (const process of due) this.#deferred.cancel(process, 'dependency');
    due.forEach(giveStart);
    unmark();
    return needed.filter((process) => change?.wasStopped(process));
  }

  /** For new processes: starts those that have `autostart`, or that a start is waiting for. */
  autostart(processes: readonly ManagedProcess[], change?: Change): void {
    const isAwaited = awaitedIn(this.graph);
    const isDue = (process: ManagedProcess) =>
      process.record.startTime === 0 && ((process.settings.autostart && process.mayAutostart) || isAwaited(process));
    this.start(processes.filter(isDue), change);
  }

  /** Comes before every stop that someone asks for. Nothing that was asked for earlier will start these names. */
  noteStop(names: Scope, processes: readonly ManagedProcess[]): void {
    for (const change of [...this.queue.changes]) {
      change.stopped.addAll(names);
      change.onStop?.(processes);
    }
    this.#deferred.drop(names);
  }

  /** For a change that has had to wait for something. If a shutdown has begun meanwhile, that keeps its own order. */
  stopAndWait(process: ManagedProcess): Promise<void> {
    return this.#supervisor.shuttingDown ? process.untilStopped() : process.stopAndWait();
  }

  /** For what a feature does by itself. If a change has the process, the action waits, and may get its replacement. */
  whenFree(process: ManagedProcess, cause: string, action: (current: ManagedProcess) => void): void {
    if (this.#isFree(process)) action(process);
    else this.#deferred.add(cause, { process, action });
  }

  /** For a process that is up but of no use. Like a restart after a crash, it waits for no change. */
  restart(process: ManagedProcess, cause: string, level: 'info' | 'warn' = 'warn'): void {
    if (this.#supervisor.shuttingDown) return;
    this.#supervisor.log.write(level, `restarting ${process.fullName}: ${cause}`);
    this.restartCause = cause;
    process.restart();
    this.restartCause = undefined;
  }

  /** Has the changes that only wait between their commands give the rest of them now. */
  hurry(): void {
    for (const change of this.queue.changes) if (change.state === 'released') change.onHurry?.();
  }

  /** Refuses those that wait and tells those that run. Resolves once all have ended. */
  close(): Promise<void> {
    this.#deferred.drop(Scope.everything());
    this.separateCalls.end();
    this.queue.refuseWaiting();
    for (const change of [...this.queue.changes]) change.onShutdown?.();
    return new Promise((resolve) => (this.queue.changes.size === 0 ? resolve() : this.#whenIdle.push(resolve)));
  }

  #isFree({ settings }: ManagedProcess, own?: Change): boolean {
    if (this.separateCalls.holds(settings.groupName)) return false;
    for (const change of this.queue.changes) {
      if (change !== own && change.state === 'running' && change.covers(settings)) return false;
    }
    return true;
  }

  #mayStartDependency(process: ManagedProcess, change: Change | undefined): boolean {
    if (this.marks.has('restarting', process)) return false;
    return change?.awaitsStarts === true || this.#isFree(process, change);
  }

  /** It is still part of the change that asked for it, and so starts nothing that has been stopped since. */
  #deferDependency(process: ManagedProcess, origin: Change): void {
    const action = (current: ManagedProcess) => {
      if (needsStartByHand(current) && awaitedIn(this.graph)(current)) this.start([current], origin);
    };
    const onDone = this.marks.add('due', [process]);
    this.#deferred.add('dependency', { process, action, onDone, stopped: origin.stopped });
  }

  #onReleased(): void {
    if (!this.#deferred.isEmpty) this.#deferred.runIf((process) => this.#isFree(process));
    if (this.queue.changes.size === 0) for (const resolve of this.#whenIdle.splice(0)) resolve();
  }
}

function giveStart(process: ManagedProcess): void {
  if (process.state === 'STOPPING') process.restart();
  else process.start();
}

const instances = new WeakMap<Supervisor, Changes>();

export function changesOf(supervisor: Supervisor): Changes {
  const changes = instances.get(supervisor) ?? new Changes(supervisor);
  instances.set(supervisor, changes);
  return changes;
}
