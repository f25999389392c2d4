import { readHostCounters, type HostCounters } from '../../stats/host-counters';
import { UsageMeter } from '../../stats/usage';
import type { Supervisor } from '../../../supervisor/supervisor';
import type { ClusterSettings } from '../config/settings';

export interface ProcessCounters {
  readonly namespec: string;
  readonly pid: number;
  readonly cpu_seconds: number;
  readonly memory_percent: number;
}

/** Totals and not rates, so that each reader can average over its own periods, and the collector keeps no history. */
export interface Reading {
  /** Seconds on its host's monotonic clock. */
  readonly at: number;
  /** Absent while host statistics are off. */
  readonly host?: HostCounters;
  /** Those that run. Empty while process statistics are off. */
  readonly processes: readonly ProcessCounters[];
}

export interface ReadingReply {
  readonly reading: Reading;
  /** Seconds until there can be a newer one. */
  readonly next_in: number;
}

export const percentOf = (part: number, whole: number): number => (whole > 0 ? (100 * part) / whole : 0);

/** Reads this instance's counters when asked, at most once a period however many ask. It has no timer. */
export class Collector {
  #status: { host_stats: boolean; process_stats: boolean; collecting_period: number };
  #latest: { readonly at: number; readonly reading: Promise<Reading> } | undefined;
  readonly #meter: UsageMeter;
  readonly #supervisor: Supervisor;

  constructor(
    supervisor: Supervisor,
    { stats_enabled: enabled, stats_collecting_period: period }: ClusterSettings['options'],
  ) {
    this.#supervisor = supervisor;
    this.#status = { host_stats: enabled.host, process_stats: enabled.process, collecting_period: period };
    this.#meter = new UsageMeter(supervisor);
  }

  get status() {
    return this.#status;
  }

  change(changes: Partial<Collector['status']>): true {
    this.#status = { ...this.#status, ...changes };
    this.#latest = undefined;
    return true;
  }

  async read(): Promise<ReadingReply> {
    const now = () => this.#supervisor.clock.now() / 1000;
    const { collecting_period: period } = this.#status;
    if (!this.#latest || now() >= this.#latest.at + period) {
      const at = now();
      this.#latest = { at, reading: this.#take(at) };
    }
    const reading = await this.#latest.reading;
    return { reading, next_in: Math.max(reading.at + period - now(), 0) };
  }

  async #take(at: number): Promise<Reading> {
    const { host_stats, process_stats } = this.#status;
    if (!host_stats && !process_stats) return { at, processes: [] };
    const host = await readHostCounters();
    const usages = process_stats ? [...(await this.#meter.read())] : [];
    const processes = usages
      .filter(([{ pid }, { treeSize }]) => pid !== 0 && treeSize > 0)
      .map(([{ pid, fullName }, { cpuSeconds, memoryBytes }]) => ({
        namespec: fullName,
        pid,
        cpu_seconds: cpuSeconds,
        memory_percent: percentOf(memoryBytes, host.memory.total),
      }));
    return { at, ...(host_stats && { host }), processes };
  }
}
