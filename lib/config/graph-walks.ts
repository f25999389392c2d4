// Walks over dependencies. Each takes time in proportion to the nodes and links that it reaches.

/** Depth first, with a stack of its own because a chain may be thousands long. Each node follows those it leads to. */
export function reachedFrom<Node>(
  starts: Iterable<Node>,
  linksOf: (node: Node) => Iterable<Node> | undefined,
  seen = new Set<Node>(),
): Node[] {
  const finished: Node[] = [];
  const stack: { node?: Node; rest: Node[] }[] = [{ rest: [...starts] }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const node = top.rest.pop();
    if (node === undefined) {
      if (top.node !== undefined) finished.push(top.node);
      stack.pop();
    } else if (!seen.has(node)) {
      seen.add(node);
      stack.push({ node, rest: [...(linksOf(node) ?? [])] });
    }
  }
  return finished;
}

/**
 * The sets of names that all need each other, by Kosaraju's algorithm. A name in no cycle is a set by itself. Each set
 * comes before those that it needs, and names with no links keep their order.
 */
export function mutualNeeds(needs: ReadonlyMap<string, readonly string[]>): string[][] {
  const neededBy = new Map<string, string[]>();
  for (const [name, others] of needs) {
    for (const other of others) if (!neededBy.get(other)?.push(name)) neededBy.set(other, [name]);
  }
  const seen = new Set<string>();
  return reachedFrom(needs.keys(), (name) => needs.get(name))
    .reverse()
    .map((name) => reachedFrom([name], (each) => neededBy.get(each), seen))
    .filter((members) => members.length > 0);
}
