import type { ProcessSettings } from '../config/settings';
import type { Logger } from '../logs/logger';
import type { ManagedProcess } from '../process/managed-process';
import { ChangeRefused } from './errors';
import { Scope } from './scope';

/** Claimed beside its programs by a change that adds processes to a group, or gives it other settings. */
export const GROUP_ITSELF = '';

export interface Terms {
  /** It only gives commands, and ends within the turn in which it begins. */
  readonly isInstant?: boolean;
  /** What its programs depend on. It waits for earlier changes to these too, but holds up no later one for them. */
  readonly needs?: Scope;
}

/** One operation, from when it is asked for until it ends. */
export class Change {
  /** `released` has given up its claims, and still hears of stops. */
  state: 'waiting' | 'running' | 'released' | 'ended' = 'running';
  /** Undefined if it did not have to wait. Rejects if it ends first. */
  turn: Promise<void> | undefined;
  /** Hears of each stop that is asked for meanwhile, before it is carried out. */
  onStop: ((processes: readonly ManagedProcess[]) => void) | undefined;
  onShutdown: (() => void) | undefined;
  onHurry: (() => void) | undefined;
  /** For what has to be kept until it is clear that the change will not be undone. */
  readonly onEnded = new Set<() => void>();
  /** It waits for what it starts, so it cannot also wait for other changes to let go of their dependencies. */
  awaitsStarts = false;
  /** The processes that have been stopped since it was asked for. It must not start them. */
  readonly stopped = new Scope();

  /** `claims` has groups and their programs. `name`, such as `scale`, is for the log. */
  constructor(
    readonly name: string,
    readonly claims: Scope,
    readonly terms: Terms,
  ) {}

  covers({ groupName, programName }: ProcessSettings): boolean {
    return this.claims.has(groupName, programName);
  }

  wasStopped({ settings }: ManagedProcess): boolean {
    return this.stopped.has(settings.groupName, settings.name);
  }
}

interface Wait {
  blocker: Change;
  readonly begin: () => void;
  readonly refuse: (reason: Error) => void;
}

/** Changes whose claims overlap take turns, in the order asked. All others run together. */
export class ChangeQueue {
  readonly #changes = new Set<Change>();
  readonly #waits = new Map<Change, Wait>();
  readonly #log: Logger;
  readonly #onReleased: () => void;

  constructor(log: Logger, onReleased: () => void) {
    this.#log = log;
    this.#onReleased = onReleased;
  }

  /** Those that have not ended, oldest first. */
  get changes(): ReadonlySet<Change> {
    return this.#changes;
  }

  join(name: string, claims: Scope, terms: Terms): Change {
    const change = new Change(name, claims, terms);
    this.#changes.add(change);
    const blocker = this.#blockerOf(change);
    if (!blocker) return change;
    this.#log.write('info', `the ${name} waits for an earlier ${blocker.name} to end`);
    change.state = 'waiting';
    change.turn = new Promise((begin, refuse) => this.#waits.set(change, { blocker, begin, refuse }));
    return change;
  }

  release(change: Change): void {
    if (change.state !== 'running') return;
    change.state = 'released';
    this.#passOn(change);
  }

  /** If it is still waiting, its `turn` rejects with the reason. */
  end(change: Change, reason?: Error): void {
    if (!this.#changes.delete(change)) return;
    change.state = 'ended';
    this.#waits.get(change)?.refuse(reason ?? new Error('internal error: a change ended before its turn'));
    this.#waits.delete(change);
    for (const callback of change.onEnded) callback();
    this.#passOn(change);
  }

  refuseWaiting(): void {
    // Newest first, so that none gets its turn by the end of another.
    for (const change of [...this.#waits.keys()].reverse()) this.end(change, new ChangeRefused('shutting down'));
  }

  #passOn(released: Change): void {
    for (const [change, wait] of this.#waits) {
      if (wait.blocker !== released) continue;
      const blocker = this.#blockerOf(change);
      if (blocker) {
        wait.blocker = blocker;
        continue;
      }
      this.#waits.delete(change);
      change.state = 'running';
      wait.begin();
    }
    this.#onReleased();
  }

  #blockerOf(change: Change): Change | undefined {
    const { isInstant, needs } = change.terms;
    for (const earlier of this.#changes) {
      if (earlier === change) return undefined;
      // Or a reload that waits for a long apply would keep anyone from starting any other program meanwhile.
      if (isInstant && earlier.state === 'waiting' && earlier.claims.isEverything) continue;
      if (earlier.state === 'released') continue;
      if (earlier.claims.overlaps(change.claims) || needs?.overlaps(earlier.claims)) return earlier;
    }
    return undefined;
  }
}
