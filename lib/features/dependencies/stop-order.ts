import type { DependencyGraph, GraphNode } from '../../changes/graph';
import { reachedFrom } from '../../config/graph-walks';
import type { ManagedProcess } from '../../process/managed-process';

type Waiting = Promise<unknown> | undefined;

function all(waits: readonly Waiting[]): Waiting {
  const distinct = [...new Set(waits)].filter((wait) => wait !== undefined);
  return distinct.length > 1 ? Promise.all(distinct) : distinct[0];
}

const untilGone = (process: ManagedProcess): Waiting =>
  process.state === 'STOPPING' ? process.untilStopped() : process.cleanup;

/** Of processes that are stopped together, those that need others go first. */
export class StopOrder {
  /** Those that depend on something and may still be stopping, or cleaning up after a run. */
  readonly #ending = new Set<ManagedProcess>();
  readonly #batch: ManagedProcess[] = [];
  #planned: Promise<ReadonlyMap<GraphNode, Waiting>> | undefined;
  readonly #graph: DependencyGraph;

  constructor(graph: DependencyGraph) {
    this.#graph = graph;
  }

  /** After each change of its state. */
  review(process: ManagedProcess): void {
    const { state, settings } = process;
    const mayBeEnding = state === 'STOPPING' || (settings.postStopHook && this.#graph.has(process));
    if (mayBeEnding && settings.dependsOn.length > 0) this.#ending.add(process);
    else this.#ending.delete(process);
  }

  awaitDependents(process: ManagedProcess): Promise<void> | undefined {
    if (this.#graph.namesOf(process).every((name) => this.#graph.needing(name).size === 0)) return undefined;
    this.#batch.push(process);
    // Deferred, so that every process that the same command stops has reached STOPPING, and one walk serves them all.
    this.#planned ??= Promise.resolve().then(() => this.#plan());
    return this.#planned.then(async (waits) => {
      await waits.get(process);
    });
  }

  /** What each process of the batch has to wait for. */
  #plan(): Map<GraphNode, Waiting> {
    const batch = this.#batch.splice(0);
    this.#planned = undefined;
    const waits = new Map<GraphNode, Waiting>();
    if (this.#isOneProgram(batch)) return waits;
    const gone = new Map<GraphNode, Waiting>();
    // Groups from different readings of the config can form a cycle. The link that closes it leads to a node that has
    // no entry yet, so it is passed over.
    for (const node of reachedFrom<GraphNode>(batch, this.#graph.towardsDependents)) {
      const wait = all([...this.#graph.towardsDependents(node)].map((next) => gone.get(next)));
      waits.set(node, wait);
      gone.set(node, typeof node === 'string' ? wait : all([wait, untilGone(node)]));
    }
    return waits;
  }

  /** No program depends on itself. Without this, stopping a chain link by link would walk the rest of it each time. */
  #isOneProgram(batch: readonly ManagedProcess[]): boolean {
    for (const process of this.#ending)
      if (process.state !== 'STOPPING' && !process.cleanup) this.#ending.delete(process);
    return new Set([...batch, ...this.#ending].map(({ settings }) => settings.programName)).size === 1;
  }
}
