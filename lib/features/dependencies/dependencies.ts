// depends_on
import { describeExit } from '../../os/exit-status';
import { StartRefused } from '../../process/hooks';
import type { ManagedProcess } from '../../process/managed-process';
import { isExpected } from '../../process/restart-policy';
import { EXITED_TOO_QUICKLY } from '../../process/transition-steps';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { DependencyGraph } from './graph';

const NAMES_IN_NOTE = 5;

/** Its last run ended by itself with one of `exitcodes`, even if within `startsecs`. */
function hasFinished({ state, settings, record: { lastExit, spawnError } }: ManagedProcess): boolean {
  // After a start that failed in another way, `lastExit` is that of an earlier run.
  const wasTooQuick = (state === 'BACKOFF' || state === 'FATAL') && spawnError === EXITED_TOO_QUICKLY;
  return (state === 'EXITED' || wasTooQuick) && lastExit !== undefined && isExpected(settings, lastExit);
}

function isMet(process: ManagedProcess): boolean {
  return process.state === 'RUNNING' ? !process.settings.oneshot : hasFinished(process);
}

/** A config for Supervisor marks a job with startsecs=0 or autorestart=false. Anything else is meant to stay up. */
function isExitedService({ settings, record, forbidden }: ManagedProcess): boolean {
  const isJob = settings.oneshot || settings.startsecs === 0 || settings.autorestart === 'never';
  return record.phase.kind === 'exited' && !isJob && !forbidden;
}

/** A crash is no reason to start what someone has stopped. */
function mayStartOthers({ record: { phase } }: ManagedProcess): boolean {
  return phase.kind === 'preparing' && !phase.automatic;
}

/** For a dependency that is not met: why waiting for it is pointless. */
function failureOf({ state, isDown, forbidden, settings, record }: ManagedProcess): string | undefined {
  const { phase, lastExit } = record;
  if (forbidden && isDown) return `is ${forbidden}`;
  if (phase.kind === 'exited' && lastExit && !isExpected(settings, lastExit))
    return `failed (${describeExit(lastExit)})`;
  return state === 'FATAL' || state === 'UNKNOWN' ? `is ${state}` : undefined;
}

function describeWait(awaited: readonly (ManagedProcess | string)[]): string {
  if (awaited.length === 0) return '';
  const names = awaited.map((each) => (typeof each === 'string' ? `${each} (not in use)` : each.fullName));
  const more = names.length - NAMES_IN_NOTE;
  return `waiting for ${names.slice(0, NAMES_IN_NOTE).join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
}

class Dependencies {
  #knownGraph: DependencyGraph | undefined;
  #nextChange: Promise<void> | undefined;
  #announceChange: (() => void) | undefined;
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
  }

  attach(): Feature {
    const supervisor = this.#supervisor;
    const onGraphChanged = () => {
      this.#knownGraph = undefined;
      this.#onChange();
    };
    supervisor.addHooks(
      {
        added: onGraphChanged,
        removed: onGraphChanged,
        forbiddenChanged: () => this.#onChange(),
        beforeSpawn: (process, cancelled) =>
          this.#awaited(process, new Set()).length > 0 ? this.#awaitDependencies(process, cancelled) : undefined,
        beforeStop: (process) => this.#awaitDependents(process),
        beforeGroupStops: async (group) => {
          await Promise.all([...this.#graph.dependentsOf(group.processes)].map((dependent) => dependent.stopAndWait()));
        },
      },
      'dependencies',
    );
    supervisor.events.subscribe(({ type }) => {
      if (type === 'group') onGraphChanged();
      else if (type === 'state') this.#onChange();
    });
    return {};
  }

  get #graph(): DependencyGraph {
    return (this.#knownGraph ??= new DependencyGraph(this.#supervisor.groups));
  }

  /** Wakes the waiting starts once per turn of the event loop, however many changes there were. */
  #onChange(): void {
    if (this.#announceChange) setImmediate(this.#announceChange);
    this.#nextChange = this.#announceChange = undefined;
  }

  #changed(): Promise<void> {
    return (this.#nextChange ??= new Promise((resolve) => (this.#announceChange = resolve)));
  }

  /**
   * The processes that are not met yet, and the names that are not in use, as in the middle of an `update`. A service
   * that has exited counts until this start has `seen` to it.
   */
  #awaited(process: ManagedProcess, seen: ReadonlySet<ManagedProcess>): (ManagedProcess | string)[] {
    const isAwaited = (needed: ManagedProcess) =>
      !isMet(needed) || (mayStartOthers(process) && isExitedService(needed) && !seen.has(needed));
    return process.settings.dependsOn.flatMap<ManagedProcess | string>(
      (name) => this.#graph.named(name)?.filter(isAwaited) ?? name,
    );
  }

  async #awaitDependencies(process: ManagedProcess, cancelled: AbortSignal): Promise<void> {
    const seen = new Set<ManagedProcess>();
    cancelled.addEventListener('abort', () => (process.statusNote = ''));
    // Otherwise a long chain of starts would overflow the stack.
    await Promise.resolve();
    while (!cancelled.aborted) {
      const awaited = this.#awaited(process, seen);
      process.statusNote = describeWait(awaited);
      if (awaited.length === 0) return;
      const changed = this.#changed();
      for (const needed of awaited.filter((each) => typeof each !== 'string')) {
        if (mayStartOthers(process) && !seen.has(needed) && !needed.isStoppable) needed.start();
        if (needed.state !== 'STOPPING') seen.add(needed);
        const failure = failureOf(needed);
        if (failure) throw new StartRefused(`dependency ${needed.fullName} ${failure}`);
      }
      await changed;
    }
  }

  /** Of processes that are stopped together, those that need others go first. */
  #awaitDependents(process: ManagedProcess): Promise<void> | undefined {
    const dependents = this.#graph.dependentsOf([process]);
    // Groups from different readings of the config can form a cycle, in which each would wait for the other.
    if (dependents.size === 0 || dependents.has(process)) return undefined;
    // Deferred, so that every process that the same command stops has reached STOPPING first.
    return Promise.resolve().then(async () => {
      const stopping = [...dependents].filter(({ state }) => state === 'STOPPING');
      await Promise.all(stopping.map((dependent) => dependent.untilStopped()));
    });
  }
}

export const attach = (supervisor: Supervisor): Feature => new Dependencies(supervisor).attach();
