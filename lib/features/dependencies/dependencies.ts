// depends_on
import { describeExit } from '../../os/exit-status';
import { StartRefused } from '../../process/hooks';
import type { ManagedProcess } from '../../process/managed-process';
import { isExpected } from '../../process/restart-policy';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { DependencyGraph } from './graph';

const NAMES_IN_NOTE = 5;

function isMet({ state, settings, record: { phase, lastExit } }: ManagedProcess): boolean {
  if (state === 'RUNNING') return !settings.oneshot;
  // startsecs=0 is how a config for Supervisor marks a job. A service that has exited is merely down.
  const isJob = settings.oneshot || settings.startsecs === 0;
  const isDone = (phase.kind === 'exited' && isJob) || (phase.kind === 'pausing' && settings.oneshot);
  return isDone && lastExit !== undefined && isExpected(settings, lastExit);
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
          this.#awaited(process).length > 0 ? this.#awaitDependencies(process, cancelled) : undefined,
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

  /** The processes that are not met yet, and the names that are not in use, as in the middle of an `update`. */
  #awaited({ settings }: ManagedProcess): (ManagedProcess | string)[] {
    return settings.dependsOn.flatMap<ManagedProcess | string>(
      (name) => this.#graph.named(name)?.filter((needed) => !isMet(needed)) ?? name,
    );
  }

  async #awaitDependencies(process: ManagedProcess, cancelled: AbortSignal): Promise<void> {
    const { phase } = process.record;
    // A crash is no reason to start what someone has stopped.
    const mayStart = phase.kind === 'preparing' && !phase.automatic;
    const seen = new Set<ManagedProcess>();
    cancelled.addEventListener('abort', () => (process.statusNote = ''));
    // Otherwise a long chain of starts would overflow the stack.
    await Promise.resolve();
    while (!cancelled.aborted) {
      const awaited = this.#awaited(process);
      process.statusNote = describeWait(awaited);
      if (awaited.length === 0) return;
      const changed = this.#changed();
      for (const needed of awaited.filter((each) => typeof each !== 'string')) {
        if (mayStart && !seen.has(needed) && !needed.isStoppable) needed.start();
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
