import { hostname, loadavg, uptime } from 'node:os';
import { errorDetail } from '../../os/errors';
import type { ManagedProcess } from '../../process/managed-process';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { Series, tenths } from './history';
import { hostSample, hostTotals } from './host';
import { readHostCounters, type HostCounters } from './host-counters';
import { Sampler } from './sampler';
import { HOST_QUANTITIES, type HostSample, type HostStats, type ProcessStats } from './types';
import { UsageMeter, type UsageByProcess } from './usage';

interface Reading {
  /** Monotonic. */
  readonly at: number;
  readonly host: HostCounters;
  readonly usage: UsageByProcess;
}

/** What the programs and the host use, sampled while someone is looking or `collect_stats` is set. */
export class Statistics implements Feature {
  /** For readers that want totals, and no sampling. */
  readonly meter: UsageMeter;
  readonly #sampler: Sampler;
  readonly #times = new Series(Float64Array);
  readonly #hostHistory = HOST_QUANTITIES.map((quantity) => [quantity, new Series()] as const);
  readonly #processHistory = new WeakMap<ManagedProcess, { cpu: Series; memory: Series }>();
  #reading: Reading | undefined;
  #host: HostSample | undefined;
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    this.meter = new UsageMeter(supervisor);
    const read = (isFirst: boolean) =>
      this.#read(isFirst).catch((error: unknown) => {
        supervisor.log.write('error', `cannot sample statistics: ${errorDetail(error)}`);
      });
    this.#sampler = new Sampler(supervisor.clock, read, () => supervisor.settings.collectStats);
    supervisor.events.subscribeTo(['SUPERVISOR_STATE_CHANGE_RUNNING'], () => {
      if (supervisor.settings.collectStats) void this.#sampler.demand();
    });
  }

  close(): void {
    this.#sampler.close();
  }

  async ofProcesses(processes: readonly ManagedProcess[], samples: number): Promise<ProcessStats> {
    const times = await this.#latestTimes(samples);
    const usageOf = (process: ManagedProcess) => {
      const { cpu, memory } = this.#historyOf(process);
      const usage = this.#reading?.usage.get(process);
      return {
        name: process.settings.name,
        group: process.settings.groupName,
        cpu_percent: cpu.last(1)[0] ?? 0,
        memory_bytes: usage?.memoryBytes ?? 0,
        tree_size: usage?.treeSize ?? 0,
        history: { cpu_percent: cpu.last(times.length), memory_bytes: memory.last(times.length) },
      };
    };
    return { times, processes: processes.map(usageOf) };
  }

  async ofHost(samples: number): Promise<HostStats> {
    const times = await this.#latestTimes(samples);
    if (!this.#host) throw new Error('the host could not be sampled; the activity log says why');
    const history = Object.fromEntries(this.#hostHistory.map(([name, series]) => [name, series.last(times.length)]));
    const facts = { hostname: hostname(), uptime: tenths(uptime()), load: loadavg() };
    return { ...facts, ...this.#host, times, history: history as HostStats['history'] };
  }

  async #latestTimes(samples: number): Promise<number[]> {
    await this.#sampler.demand();
    return this.#times.last(Math.min(samples, this.#times.length));
  }

  #historyOf(process: ManagedProcess) {
    const history = this.#processHistory.get(process) ?? { cpu: new Series(), memory: new Series() };
    this.#processHistory.set(process, history);
    return history;
  }

  async #read(isFirst: boolean): Promise<void> {
    const { clock } = this.#supervisor;
    const host = await readHostCounters();
    const now = { at: clock.now(), host, usage: await this.meter.read() };
    const before = this.#reading;
    this.#reading = now;
    if (isFirst || !before) return;

    const seconds = (now.at - before.at) / 1000;
    this.#times.push(clock.wallTime() / 1000);
    this.#host = hostSample(now.host, before.host, seconds);
    const totals = hostTotals(this.#host);
    for (const [quantity, series] of this.#hostHistory) series.push(totals[quantity]);
    for (const [process, { cpuSeconds, memoryBytes }] of now.usage) {
      const { cpu, memory } = this.#historyOf(process);
      cpu.push((100 * (cpuSeconds - (before.usage.get(process)?.cpuSeconds ?? 0))) / seconds);
      memory.push(memoryBytes);
    }
  }
}

export const attach = (supervisor: Supervisor): Statistics => new Statistics(supervisor);
