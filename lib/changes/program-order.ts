import { mutualNeeds, reachedFrom } from '../config/graph-walks';
import type { ProcessSettings } from '../config/settings';

/** No program has a colon in its name. */
const groupNode = (name: string) => `${name}:`;

/** The dependencies among programs, as they will be once a change is done. */
export class ProgramOrder {
  readonly #links = new Map<string, Set<string>>();
  readonly #levels = new Map<string, number>();

  /** `members` are the programs of each group, which may have no process. */
  constructor(
    members: ReadonlyMap<string, Iterable<string>>,
    readonly processes: readonly ProcessSettings[],
  ) {
    for (const [group, programs] of members) {
      this.#links.set(groupNode(group), new Set(programs));
      for (const program of programs) this.#links.set(program, new Set());
    }
    for (const { programName, dependsOn } of processes) {
      for (const name of dependsOn) this.#links.get(programName)?.add(this.#nodeOf(name));
    }
    for (const node of this.closureOf(this.#links.keys())) {
      const below = [...(this.#links.get(node) ?? [])].map((next) => this.#levels.get(next) ?? 0);
      this.#levels.set(node, 1 + below.reduce((a, b) => Math.max(a, b), 0));
    }
  }

  /** Higher than that of all that it needs. */
  levelOf(program: string): number {
    return this.#levels.get(program) ?? 0;
  }

  isInUse(name: string): boolean {
    return this.#links.has(this.#nodeOf(name));
  }

  /** The sets of programs that need each other. */
  cycles(): string[][] {
    return mutualNeeds(new Map([...this.#links].map(([node, links]) => [node, [...links]])))
      .filter((nodes) => nodes.length > 1)
      .map((nodes) => nodes.filter((node) => !node.endsWith(':')));
  }

  /** The programs and all that they need, which comes first. */
  closureOf(programs: Iterable<string>): string[] {
    return reachedFrom(programs, (node) => this.#links.get(node));
  }

  /** What the programs need, directly or through those that pass the test. */
  neededBy(programs: Iterable<string>, passes: (program: string) => boolean = () => true): Set<string> {
    const direct = [...programs].flatMap((program) => [...(this.#links.get(program) ?? [])]);
    return new Set(reachedFrom(direct, (node) => (node.endsWith(':') || passes(node) ? this.#links.get(node) : [])));
  }

  #nodeOf(name: string): string {
    return this.#links.has(name) ? name : groupNode(name);
  }
}

/** At most `size` of one rank at a time, the lowest rank first, and otherwise in the order given. */
export function inBatches<Item>(items: readonly Item[], rankOf: (item: Item) => number, size: number): Item[][] {
  const batches: Item[][] = [];
  let lastRank: number | undefined;
  for (const item of items.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const batch = batches.at(-1);
    if (batch && batch.length < size && rankOf(item) === lastRank) batch.push(item);
    else batches.push([item]);
    lastRank = rankOf(item);
  }
  return batches;
}
