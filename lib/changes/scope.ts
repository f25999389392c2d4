import type { ManagedProcess } from '../process/managed-process';

/** Whole groups, and members of groups, by name. They need not exist. */
export class Scope {
  #isEverything = false;
  readonly #groups = new Map<string, Set<string> | 'whole'>();

  static everything(): Scope {
    const scope = new Scope();
    scope.#isEverything = true;
    return scope;
  }

  static ofGroups(names: Iterable<string>): Scope {
    const scope = new Scope();
    for (const name of names) scope.add(name);
    return scope;
  }

  static ofPrograms(processes: Iterable<ManagedProcess>): Scope {
    const scope = new Scope();
    for (const { settings } of processes) scope.add(settings.groupName, settings.programName);
    return scope;
  }

  static ofProcess({ settings }: ManagedProcess): Scope {
    return new Scope().add(settings.groupName, settings.name);
  }

  get isEverything(): boolean {
    return this.#isEverything;
  }

  /** Without a member, the whole group. */
  add(group: string, member?: string): this {
    const members = this.#groups.get(group);
    if (member === undefined) this.#groups.set(group, 'whole');
    else if (members !== 'whole') this.#groups.set(group, (members ?? new Set<string>()).add(member));
    return this;
  }

  addAll(other: Scope): void {
    this.#isEverything ||= other.#isEverything;
    for (const [group, members] of other.#groups) {
      if (members === 'whole') this.add(group);
      else for (const member of members) this.add(group, member);
    }
  }

  has(group: string, member: string): boolean {
    const members = this.#groups.get(group);
    return this.#isEverything || members === 'whole' || members?.has(member) === true;
  }

  /** Any of it. */
  hasGroup(group: string): boolean {
    return this.#isEverything || this.#groups.has(group);
  }

  overlaps(other: Scope): boolean {
    if (this.#isEverything) return other.#isEverything || other.#groups.size > 0;
    if (other.#isEverything) return other.overlaps(this);
    if (other.#groups.size < this.#groups.size) return other.overlaps(this);
    for (const [group, members] of this.#groups) {
      if (!other.#groups.has(group)) continue;
      if (members === 'whole' || [...members].some((member) => other.has(group, member))) return true;
    }
    return false;
  }
}
