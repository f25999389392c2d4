import { setImmediate as nextTurn } from 'node:timers/promises';
import { allPids, readProcessStat, type ProcessStat } from './procfs';

/** How many /proc files to read before yielding to the event loop. They take about 2 ms. */
const READS_PER_TURN = 128;

let pageBytes: number | undefined;

async function readAllStats(): Promise<ProcessStat[]> {
  const stats: ProcessStat[] = [];
  for (const [index, pid] of allPids().entries()) {
    if (index % READS_PER_TURN === READS_PER_TURN - 1) await nextTurn();
    const stat = readProcessStat(pid);
    if (stat) stats.push(stat);
  }
  return stats;
}

/**
 * For each root that exists: the root itself, then its descendants and the orphans left in its process group.
 * One pass over /proc serves any number of roots, so ask for them all at once.
 */
export async function readProcessTrees(roots: Iterable<number>): Promise<Map<number, ProcessStat[]>> {
  const wanted = new Set(roots);
  const trees = new Map<number, ProcessStat[]>();
  const below = new Map<number, ProcessStat[]>();
  for (const stat of wanted.size === 0 ? [] : await readAllStats()) {
    if (wanted.has(stat.pid)) {
      trees.set(stat.pid, [stat]);
      continue;
    }
    const owner = wanted.has(stat.group) ? stat.group : stat.parent;
    if (!below.get(owner)?.push(stat)) below.set(owner, [stat]);
  }
  for (const tree of trees.values()) {
    // The loop also visits what it appends.
    for (const { pid } of tree) for (const stat of below.get(pid) ?? []) tree.push(stat);
  }
  return trees;
}

/** Node has no call for the page size, so this divides our RSS in bytes by our RSS in pages. */
function measurePage(): number | undefined {
  const pages = readProcessStat(process.pid)?.residentPages;
  return pages ? 2 ** Math.round(Math.log2(process.memoryUsage.rss() / pages)) : undefined;
}

/** Pages that the processes share count once for each. */
export function residentBytes(stats: readonly ProcessStat[]): number {
  pageBytes ??= measurePage();
  return stats.reduce((pages, stat) => pages + stat.residentPages, 0) * (pageBytes ?? 4096);
}
