import type { Config } from '../config/settings';
import { after, type Cancel } from '../os/clock';
import type { ManagedProcess } from '../process/managed-process';
import type { Supervisor } from '../supervisor/supervisor';
import type { DependencyGraph, GraphNode } from './graph';
import type { Marks } from './marks';

/** Long enough for a script to run its next supervisorctl. */
const QUIET_MILLISECONDS = 2000;

/**
 * Supervisor's own client updates a group in three calls: stop, remove and add. Nothing says that more will follow, or
 * that it has gone. So such calls count as one change, which ends once there has been none for a moment.
 */
export class SeparateCalls {
  /** The groups in which nothing is to start by itself. */
  readonly #held = new Set<string>();
  /** What has been compared with the config, as of one reading of it. */
  #visited: { readonly config: Config; readonly nodes: Set<GraphNode> } | undefined;
  readonly #unmarks: Cancel[] = [];
  #callsUnderWay = 0;
  #cancelEnd: Cancel | undefined;
  readonly #supervisor: Supervisor;
  readonly #marks: Marks;
  readonly #onEnded: () => void;

  constructor(supervisor: Supervisor, marks: Marks, onEnded: () => void) {
    this.#supervisor = supervisor;
    this.#marks = marks;
    this.#onEnded = onEnded;
  }

  /** A start is waiting to see whether a dependency will be replaced. */
  get delaysStarts(): boolean {
    return this.#unmarks.length > 0;
  }

  holds(group: string): boolean {
    return this.#held.has(group);
  }

  /** Returns a function to call once the group has stopped. */
  noteStop(group: string): () => void {
    this.#held.add(group);
    this.#callsUnderWay++;
    this.#cancelEnd?.();
    return () => {
      this.#callsUnderWay--;
      this.noteCall();
    };
  }

  noteCall(): void {
    this.#cancelEnd?.();
    if (this.#callsUnderWay > 0) return;
    if (this.#held.size === 0 && !this.delaysStarts) this.end();
    else this.#cancelEnd = after(QUIET_MILLISECONDS, () => this.end());
  }

  /** It has been started by hand or added again, so it is not about to be removed. */
  release(group: string): void {
    this.#held.delete(group);
  }

  noteAdded(group: string, processes: readonly ManagedProcess[], graph: DependencyGraph | undefined): void {
    this.release(group);
    if (graph) this.#expectReplacements(graph, processes);
    this.noteCall();
  }

  /** The client goes in the order of names, so what these new processes need may be replaced only after them. */
  #expectReplacements(graph: DependencyGraph, added: readonly ManagedProcess[]): void {
    const { config } = this.#supervisor;
    if (this.#visited?.config !== config) this.#visited = { config, nodes: new Set() };
    const needed = graph.neededBy(added, () => true, this.#visited.nodes);
    if (needed.length === 0) return;
    const outdated = this.#outdatedAmong(new Set(needed.map(({ settings }) => settings.groupName)));
    const replaced = needed.filter(({ settings }) => outdated.has(settings.groupName));
    for (const { settings } of replaced) this.#held.add(settings.groupName);
    if (replaced.length > 0) this.#unmarks.push(this.#marks.add('outdated', replaced));
  }

  end(): void {
    this.#cancelEnd?.();
    this.#held.clear();
    this.#visited = undefined;
    this.#onEnded();
    for (const unmark of this.#unmarks.splice(0)) unmark();
  }

  #outdatedAmong(names: ReadonlySet<string>): Set<string> {
    const supervisor = this.#supervisor;
    const differing = supervisor.config.groups.filter(
      (wanted) => names.has(wanted.name) && supervisor.isOutdatedBy(wanted),
    );
    return new Set(differing.map(({ name }) => name));
  }
}
