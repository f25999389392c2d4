import { setTimeout as sleep } from 'node:timers/promises';

type Truthy<Value> = Exclude<Value, false | 0 | '' | null | undefined>;

/** Polls until `probe` gives something truthy, and returns it. A probe that throws counts as "not yet". */
export async function until<Value>(
  probe: () => Value,
  what = String(probe),
  patience = 60_000,
): Promise<Truthy<Awaited<Value>>> {
  const deadline = performance.now() + patience;
  for (let wait = 2; ; wait = Math.min(wait * 1.5, 50)) {
    let cause: unknown;
    try {
      const value = await probe();
      if (value) return value as Truthy<Awaited<Value>>;
    } catch (error) {
      cause = error;
    }
    if (performance.now() > deadline) throw new Error(`waited ${patience} ms for ${what}`, { cause });
    await sleep(wait);
  }
}
