import type { ProcessSettings } from '../config/settings';
import type { ProcessState, StateChange } from '../events/events';
import { groupsOf } from '../os/accounts';
import type { Cancel } from '../os/clock';
import { errorDetail, errorMessage } from '../os/errors';
import type { ExitStatus } from '../os/exit-status';
import type { Child } from './child';
import type { ProcessContext } from './context';
import { runWaits, StartRefused, type Wait, type WaitName } from './hooks';
import { defaultLaunch, type Launch } from './launch';
import { newRecord, STATE_OF_PHASE, type Phase, type ProcessRecord } from './phases';
import type { ProcessEvent } from './process-event';
import type { KeepDescriptor, SavedProcess } from './saved';
import { transition } from './transition';
import type { Effect } from './transition-steps';

/** `group:name`, or the bare name where they are the same. */
export function fullNameOf({ groupName, name }: ProcessSettings): string {
  return groupName === name ? name : `${groupName}:${name}`;
}

/** Drives the state machine of one process: feeds it what happens, and carries out what it decides. */
export class ManagedProcess {
  #record = newRecord();
  readonly #inbox: ProcessEvent[] = [];
  #busy = false;
  #begunPhase: Phase = this.#record.phase;
  /** Cancel the timers and waits of the current phase, so that no stale event reaches the next one. */
  #onLeaving: Cancel[] = [];
  /** An exit that is handled as soon as `probing` ends. */
  #postponedExit: ExitStatus | undefined;
  #watchers: Set<(change: StateChange) => void> | undefined;
  /** Why its start has failed, while `probing` waits for the `beforeStop` hooks. */
  #abandonReason: string | undefined;
  #statusNote: string | (() => string) = '';
  #isRemoved = false;
  #settings: ProcessSettings;
  readonly #context: ProcessContext;

  constructor(
    settings: ProcessSettings,
    readonly child: Child,
    context: ProcessContext,
  ) {
    this.#settings = settings;
    this.#context = context;
  }

  get settings(): ProcessSettings {
    return this.#settings;
  }

  /** Shown in `status` after the usual description, such as what it is waiting for. */
  get statusNote(): string {
    return typeof this.#statusNote === 'string' ? this.#statusNote : this.#statusNote();
  }

  set statusNote(note: string | (() => string)) {
    this.#statusNote = note;
  }

  /** It is no longer in its group, and ignores commands. */
  get isRemoved(): boolean {
    return this.#isRemoved;
  }

  get fullName(): string {
    return fullNameOf(this.settings);
  }

  get record(): Readonly<ProcessRecord> {
    return this.#record;
  }

  get state(): ProcessState {
    return STATE_OF_PHASE[this.#record.phase.kind];
  }

  /** 0 unless there is a child that has not been reaped. */
  get pid(): number {
    return 'pid' in this.#record.phase && !this.#postponedExit ? this.#record.phase.pid : 0;
  }

  /** Up, or on its way up. */
  get isStarted(): boolean {
    return this.state === 'STARTING' || this.state === 'RUNNING' || this.state === 'BACKOFF';
  }

  /** Whether `stop` has anything to do: it also cancels a restart that is due. */
  get isStoppable(): boolean {
    return this.isStarted || this.#record.phase.kind === 'pausing' || this.#record.restartDue === true;
  }

  get isDown(): boolean {
    return !this.isStarted && this.state !== 'STOPPING';
  }

  /** Why `start` and `restart` would do nothing, such as "disabled". */
  get forbidden(): string | undefined {
    return this.#context.hooks.map((hooks) => hooks.forbidsStart?.(this)).find(Boolean);
  }

  /** False if something else, such as a cluster, decides whether it is to run. */
  get mayAutostart(): boolean {
    return this.#context.hooks.every((hooks) => hooks.mayAutostart?.(this.settings) ?? true);
  }

  /** What the `afterStop` hooks are still doing after its last run. */
  get cleanup(): Promise<unknown> | undefined {
    const waits = this.#context.hooks.flatMap((hooks) => hooks.afterStop?.(this) ?? []);
    return waits.length > 0 ? Promise.all(waits) : undefined;
  }

  /** Only for settings that neither the child nor its logs depend on. */
  reconfigure(settings: ProcessSettings): void {
    this.#settings = settings;
    for (const hooks of this.#context.hooks) hooks.reconfigured?.(this);
  }

  /** Starts nothing that it depends on. All but lib/changes ask there for a start. */
  start(): void {
    if (!this.forbidden) this.#handle({ type: 'startRequested' });
  }

  /** Stops it if it is up, and then starts it, unless `stop` comes between. */
  restart(): void {
    if (!this.forbidden) this.#handle({ type: 'restartRequested' });
  }

  stop(): void {
    this.#handle({ type: 'stopRequested' });
  }

  /** Hears of each change of state. One step can make several, so `state` may already be further on. */
  watch(watcher: (change: StateChange) => void): Cancel {
    const watchers = (this.#watchers ??= new Set());
    watchers.add(watcher);
    return () => watchers.delete(watcher);
  }

  /** The next change that passes the test. */
  until(test: (change: StateChange) => boolean): Promise<StateChange> {
    return new Promise((resolve) => {
      const unwatch = this.watch((change) => {
        if (!test(change)) return;
        unwatch();
        resolve(change);
      });
    });
  }

  /** Also waits for the `afterStop` hooks. */
  async untilStopped(): Promise<void> {
    if (!this.isDown) await this.until(({ to }) => to === 'STOPPED' || this.isDown);
    await this.cleanup;
  }

  stopAndWait(): Promise<void> {
    const stopped = this.untilStopped();
    this.stop();
    return stopped;
  }

  /** What a spawn would run now. Throws what the hooks throw. */
  planLaunch({ forHelper = false } = {}): Launch {
    const launch = { ...defaultLaunch(this.settings, this.#context), forHelper };
    for (const hooks of this.#context.hooks) hooks.adjustLaunch?.(this, launch);
    return launch;
  }

  save(keep: KeepDescriptor): SavedProcess {
    return { record: this.#record, child: this.child.save(keep) };
  }

  /** For a new process only. Announces nothing, and leaves the work of its phase to `resume`. */
  restore({ record, child }: SavedProcess): void {
    this.#record = { ...this.#record, ...record };
    this.child.restore(child, this.pid, (status) => this.#onExit(status));
  }

  resume(): void {
    this.#work();
  }

  dispose(): void {
    this.#isRemoved = true;
    this.#leavePhase();
    this.child.dispose();
  }

  /** An event that comes while effects are being carried out is queued. */
  #handle(event: ProcessEvent): void {
    if (this.#isRemoved) return;
    this.#inbox.push(event);
    this.#work();
  }

  /** For the outcome of the current phase's own work, which must be handled before any queued command. */
  #handleFirst(event: ProcessEvent): void {
    this.#inbox.unshift(event);
    this.#work();
  }

  #work(): void {
    if (this.#busy) return;
    this.#busy = true;
    while (this.#inbox.length > 0 || this.#begunPhase !== this.#record.phase) {
      try {
        const event = this.#inbox.shift();
        if (event) this.#step(event);
        else this.#beginPhase((this.#begunPhase = this.#record.phase));
      } catch (error) {
        this.#context.log.write('critical', `internal error in ${this.fullName}: ${errorDetail(error)}`);
      }
    }
    this.#busy = false;
  }

  #step(event: ProcessEvent): void {
    const { clock, shuttingDown } = this.#context;
    const transitionContext = { settings: this.settings, now: clock.now(), wallTime: clock.wallTime(), shuttingDown };
    const { record, effects } = transition(this.#record, event, transitionContext);
    if (record.phase !== this.#record.phase) {
      this.#leavePhase();
      if (!('pid' in record.phase) && record.phase.kind !== 'lingering') this.child.closePipes();
    }
    if (event.type === 'exited') this.#context.log.write('debug', 'received SIGCHLD indicating a child quit');
    this.#record = record;
    for (const hooks of this.#context.hooks) hooks.recorded?.(this);
    for (const effect of effects) this.#perform(effect);
    if (record.phase.kind !== 'probing') this.#releaseExit();
  }

  #perform(effect: Effect): void {
    if (effect.type === 'log') return this.#context.log.write(effect.level, effect.message);
    if (effect.type === 'announce') {
      this.#context.events.publish({ ...effect, type: 'state', process: this.settings });
      for (const watcher of [...(this.#watchers ?? [])]) watcher(effect);
      return;
    }
    try {
      this.child.signal(effect.pid, effect.signal);
    } catch (error) {
      this.#handleFirst({ type: 'signalFailed', reason: errorMessage(error) });
    }
  }

  #leavePhase(): void {
    this.#abandonReason = undefined;
    for (const cancel of this.#onLeaving.splice(0)) cancel();
  }

  #beginPhase(phase: Phase): void {
    const { clock } = this.#context;
    const deadlineReached = () => this.#handleFirst({ type: 'deadlineReached' });
    const waitEnded = () => this.#handleFirst({ type: 'waitEnded' });
    const startFailed = (error: unknown) => this.#handleFirst(startFailure(error));
    const neverReady = (error: unknown) => {
      if (this.#postponedExit) return this.#releaseExit();
      this.#abandonReason = errorMessage(error);
      this.#awaitStopHooks(() => startFailed(error));
    };
    if (phase.kind === 'pausing' && phase.deadline <= clock.now()) deadlineReached();
    else if ('deadline' in phase) this.#onLeaving.push(clock.at(phase.deadline, deadlineReached));

    if (phase.kind === 'preparing') this.#awaitHooks('beforeSpawn', () => this.#awaitGroups(startFailed), startFailed);
    else if (phase.kind === 'probing') this.#awaitHooks('untilReady', waitEnded, neverReady);
    else if (phase.kind === 'lingering') this.#onLeaving.push(this.child.whenGroupEnds(phase.group, waitEnded));
    else if (phase.kind === 'draining') this.#awaitStopHooks(waitEnded);
  }

  #awaitStopHooks(onDone: () => void): void {
    this.#awaitHooks('beforeStop', onDone, (error) => {
      this.#context.log.write('warn', `stopping ${this.settings.name} regardless: ${errorMessage(error)}`);
      onDone();
    });
  }

  #awaitHooks(name: WaitName, onDone: () => void, onFailure: (error: unknown) => void): void {
    const waits = this.#context.hooks.flatMap((hooks) => hooks[name] ?? []);
    if (waits.length === 0) onDone();
    else this.#onLeaving.push(runWaits(waits, this, onDone, onFailure));
  }

  #awaitGroups(onFailure: (error: unknown) => void): void {
    const { user } = this.settings;
    if (!user) return this.#queueSpawn([]);
    let groups: readonly number[] = [];
    const lookUp: Wait = () => {
      const found = groupsOf(user);
      if (found instanceof Promise) return found.then((late) => void (groups = late));
      groups = found;
      return undefined;
    };
    this.#onLeaving.push(runWaits([lookUp], this, () => this.#queueSpawn(groups), onFailure));
  }

  #queueSpawn(groups: readonly number[]): void {
    const spawn = () => {
      if (this.#context.shuttingDown) this.stop();
      else this.#handleFirst(this.#spawn(groups));
    };
    this.#onLeaving.push(() => this.#context.spawnQueue.remove(spawn));
    this.#context.spawnQueue.add(spawn);
  }

  #spawn(groups: readonly number[]): ProcessEvent {
    try {
      const launch = { ...this.planLaunch(), groups };
      return { type: 'spawned', pid: this.child.spawn(launch, (status) => this.#onExit(status)) };
    } catch (error) {
      return startFailure(error);
    }
  }

  #onExit(status: ExitStatus): void {
    const isProbing = this.#record.phase.kind === 'probing' && this.#abandonReason === undefined;
    if (isProbing && this.#context.hooks.some((hooks) => hooks.postponesExit?.(this, status)))
      this.#postponedExit = status;
    else this.#handle(this.#exitEvent(status));
  }

  #releaseExit(): void {
    const status = this.#postponedExit;
    this.#postponedExit = undefined;
    if (status) this.#handleFirst(this.#exitEvent(status));
  }

  #exitEvent(status: ExitStatus): ProcessEvent {
    const abandonReason = this.#abandonReason;
    const wasAsked =
      this.state === 'STOPPING' || this.#record.phase.kind === 'abandoning' || abandonReason !== undefined;
    const groupRemains = wasAsked && this.settings.killasgroup && this.child.groupRemains(this.pid);
    return { type: 'exited', status, groupRemains, abandonReason };
  }
}

function startFailure(error: unknown): ProcessEvent {
  return { type: 'startFailed', reason: errorMessage(error), final: error instanceof StartRefused };
}
