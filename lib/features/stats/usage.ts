import { readProcessTrees, residentBytes } from '../../os/process-tree';
import type { ManagedProcess } from '../../process/managed-process';

/** USER_HZ, which Linux keeps the same whatever its own clock rate. */
const TICKS_PER_SECOND = 100;

export interface ResourceUsage {
  /** Over all its runs, as far as readings saw them. Never goes down. */
  readonly cpuSeconds: number;
  readonly memoryBytes: number;
  readonly treeSize: number;
}

export type UsageByProcess = ReadonlyMap<ManagedProcess, ResourceUsage>;

/** Reads what each process's whole tree uses. */
export class UsageMeter {
  readonly #seen = new WeakMap<ManagedProcess, { pid: number; ticks: number; totalTicks: number }>();
  #reading: Promise<UsageByProcess> | undefined;
  readonly #source: { readonly processes: readonly ManagedProcess[] };

  constructor(source: { readonly processes: readonly ManagedProcess[] }) {
    this.#source = source;
  }

  /** Readers that overlap share one pass over /proc. */
  read(): Promise<UsageByProcess> {
    return (this.#reading ??= this.#read().finally(() => (this.#reading = undefined)));
  }

  async #read(): Promise<UsageByProcess> {
    const pids = new Map(this.#source.processes.map((process) => [process, process.pid]));
    const trees = await readProcessTrees([...pids.values()].filter((pid) => pid !== 0));
    const usage = new Map<ManagedProcess, ResourceUsage>();
    for (const [process, pid] of pids) {
      const tree = trees.get(pid) ?? [];
      const ticks = tree.reduce((sum, stat) => sum + stat.cpuTicks + stat.childCpuTicks, 0);
      const before = this.#seen.get(process);
      // The sum falls when a member of the tree is reaped by someone outside it.
      const totalTicks = (before?.totalTicks ?? 0) + Math.max(ticks - (before?.pid === pid ? before.ticks : 0), 0);
      this.#seen.set(process, { pid, ticks, totalTicks });
      const cpuSeconds = totalTicks / TICKS_PER_SECOND;
      usage.set(process, { cpuSeconds, memoryBytes: residentBytes(tree), treeSize: tree.length });
    }
    return usage;
  }
}
