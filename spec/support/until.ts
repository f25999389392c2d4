import { setTimeout as sleep } from 'node:timers/promises';

/** Polls until `probe` gives something truthy, and returns it. A probe that throws counts as "not yet". */
export async function until(probe, what = String(probe), patience = 60_000) {
  const deadline = performance.now() + patience;
  for (let wait = 2; ; wait = Math.min(wait * 1.5, 50)) {
    let cause;
    try {
      const value = await probe();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
    if (performance.now() > deadline) throw new Error(`waited ${patience} ms for ${what}`, { cause });
    await sleep(wait);
  }
}
