import { reachedFrom } from '../config/graph-walks';
import type { GroupSettings } from '../config/settings';
import type { ManagedProcess } from '../process/managed-process';

const NOBODY: ReadonlySet<ManagedProcess> = new Set();

/** A name in `depends_on` stands between the processes on either side, so that N that need M take N + M links. */
export type GraphNode = ManagedProcess | string;

export class SetsByName<Item> extends Map<string, Set<Item>> {
  addTo(name: string, item: Item): void {
    this.set(name, (this.get(name) ?? new Set<Item>()).add(item));
  }

  deleteFrom(name: string, item: Item): void {
    const items = this.get(name);
    if (items?.delete(item) && items.size === 0) this.delete(name);
  }
}

/** Who needs whom, among the groups in use. It is kept up to date, and never built again. */
export class DependencyGraph {
  readonly #byProgram = new SetsByName<ManagedProcess>();
  readonly #byGroup = new SetsByName<ManagedProcess>();
  readonly #dependents = new SetsByName<ManagedProcess>();
  /** As they were when it was added, since its settings may have changed by the time that it is removed. */
  readonly #needs = new Map<ManagedProcess, readonly string[]>();
  /** Programs and groups are in use even with no process. */
  readonly #programsOfGroup = new Map<string, readonly string[]>();
  readonly #groupsOfProgram = new SetsByName<string>();

  add(process: ManagedProcess): void {
    const { programName, groupName, dependsOn } = process.settings;
    this.#byProgram.addTo(programName, process);
    this.#byGroup.addTo(groupName, process);
    this.#needs.set(process, dependsOn);
    for (const name of dependsOn) this.#dependents.addTo(name, process);
  }

  remove(process: ManagedProcess): void {
    this.#byProgram.deleteFrom(process.settings.programName, process);
    this.#byGroup.deleteFrom(process.settings.groupName, process);
    for (const name of this.#needs.get(process) ?? []) this.#dependents.deleteFrom(name, process);
    this.#needs.delete(process);
  }

  has(process: ManagedProcess): boolean {
    return this.#needs.has(process);
  }

  /** Returns the names whose meaning may have changed. */
  setGroup(name: string, settings: GroupSettings | undefined): string[] {
    const [before, after] = [this.#programsOfGroup.get(name) ?? [], settings?.programs.map((each) => each.name)];
    for (const program of before) this.#groupsOfProgram.deleteFrom(program, name);
    for (const program of after ?? []) this.#groupsOfProgram.addTo(program, name);
    if (after) this.#programsOfGroup.set(name, after);
    else this.#programsOfGroup.delete(name);
    return [name, ...before, ...(after ?? [])];
  }

  isProgram(name: string): boolean {
    return this.#byProgram.has(name) || this.#groupsOfProgram.has(name);
  }

  /** The processes of the program or, failing that, of the group. Undefined if neither is in use. */
  named(name: string): ReadonlySet<ManagedProcess> | undefined {
    if (this.isProgram(name)) return this.#byProgram.get(name) ?? NOBODY;
    return this.#byGroup.get(name) ?? (this.#programsOfGroup.has(name) ? NOBODY : undefined);
  }

  /** The names that stand for it. */
  namesOf({ settings: { programName, groupName } }: ManagedProcess): string[] {
    return this.isProgram(groupName) ? [programName] : [programName, groupName];
  }

  /** Those that have the name in their `depends_on`. */
  needing(name: string): ReadonlySet<ManagedProcess> {
    return this.#dependents.get(name) ?? NOBODY;
  }

  readonly towardsDependents = (node: GraphNode): Iterable<GraphNode> =>
    typeof node === 'string' ? this.needing(node) : this.namesOf(node);

  readonly towardsDependencies = (node: GraphNode): Iterable<GraphNode> =>
    typeof node === 'string' ? (this.named(node) ?? []) : node.settings.dependsOn;

  /** Those that need any of these, directly or through others. The walk passes over what is in `seen`. */
  dependentsOf(processes: readonly ManagedProcess[], seen = new Set<GraphNode>()): ManagedProcess[] {
    const names = processes.flatMap((process) => this.namesOf(process));
    return reachedFrom<GraphNode>(names, this.towardsDependents, seen).filter((node) => typeof node !== 'string');
  }

  /** The reverse of `dependentsOf`. The walk goes on only through processes that pass the test. */
  neededBy(
    processes: readonly Pick<ManagedProcess, 'settings'>[],
    passes: (process: ManagedProcess) => boolean,
    seen = new Set<GraphNode>(),
  ): ManagedProcess[] {
    const found: ManagedProcess[] = [];
    const queue = [...processes];
    // Nearest first. The loop also visits what it adds.
    for (const { settings } of queue) {
      for (const name of settings.dependsOn) {
        if (seen.has(name)) continue;
        seen.add(name);
        for (const needed of this.named(name) ?? []) {
          if (seen.has(needed) || !passes(needed)) continue;
          seen.add(needed);
          found.push(needed);
          queue.push(needed);
        }
      }
    }
    return found;
  }
}
