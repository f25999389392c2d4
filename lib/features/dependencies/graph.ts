import type { ProcessGroup } from '../../process/group';
import type { ManagedProcess } from '../../process/managed-process';

/** Who needs whom, among the groups in use at one moment. */
export class DependencyGraph {
  readonly #meanings = new Map<string, ManagedProcess[]>();
  readonly #dependents = new Map<ManagedProcess, ManagedProcess[]>();

  constructor(groups: readonly ProcessGroup[]) {
    const processes = groups.flatMap((group) => group.processes);
    for (const { name } of groups.flatMap((group) => group.settings.programs)) this.#meanings.set(name, []);
    for (const process of processes) this.#meanings.get(process.settings.programName)?.push(process);
    for (const group of groups) {
      if (!this.#meanings.has(group.settings.name)) this.#meanings.set(group.settings.name, group.processes);
    }
    for (const process of processes) {
      for (const needed of process.settings.dependsOn.flatMap((name) => this.named(name) ?? [])) {
        if (!this.#dependents.get(needed)?.push(process)) this.#dependents.set(needed, [process]);
      }
    }
  }

  /** The processes of the program or, failing that, of the group. Undefined if neither is in use. */
  named(name: string): readonly ManagedProcess[] | undefined {
    return this.#meanings.get(name);
  }

  /** Those that need any of these, directly or through others. */
  dependentsOf(processes: readonly ManagedProcess[]): Set<ManagedProcess> {
    const found = new Set(processes.flatMap((process) => this.#dependents.get(process) ?? []));
    // The loop also visits what it adds.
    for (const process of found) for (const dependent of this.#dependents.get(process) ?? []) found.add(dependent);
    return found;
  }
}
