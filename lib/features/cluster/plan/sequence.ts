// In which order things start and stop. Pure.

interface Ranked {
  readonly rules: { readonly startSequence: number; readonly stopSequence: number };
}

function steps<Item>(items: readonly Item[], rankOf: (item: Item) => number): Item[][] {
  const ranks = [...new Set(items.map(rankOf))].sort((a, b) => a - b);
  return ranks.map((rank) => items.filter((item) => rankOf(item) === rank));
}

export const isSequenced = ({ rules }: Ranked): boolean => rules.startSequence > 0;

/** From the lowest rank up, without those that have none. What shares a step starts together. */
export function startSteps<Item extends Ranked>(items: readonly Item[]): Item[][] {
  return steps(items.filter(isSequenced), ({ rules }) => rules.startSequence);
}

/** Everything, from the highest rank down. */
export function stopSteps<Item extends Ranked>(items: readonly Item[]): Item[][] {
  return steps(items, ({ rules }) => -rules.stopSequence);
}
