// From one instance's readings to the statistics messages of Supvisors' event interface. Pure.
import { hostSample } from '../../stats/host';
import type { HostCounters } from '../../stats/host-counters';
import { percentOf, type Reading } from './collector';

/** Supvisors publishes traffic in kilobits a second. */
const BYTES_PER_KILOBIT = 128;

export interface StatisticsMessage {
  readonly header: 'hstats' | 'pstats';
  readonly body: object;
}

const kilobits = (...rates: number[]) => rates.map((rate) => rate / BYTES_PER_KILOBIT);

function hostFields(now: HostCounters, before: HostCounters, seconds: number) {
  const { cpu_percent, cores, memory, interfaces, disks, filesystems } = hostSample(now, before, seconds);
  return {
    cpu: [cpu_percent, ...cores],
    mem: percentOf(memory.used, memory.total),
    net_io: Object.fromEntries(interfaces.map((each) => [each.name, kilobits(each.received_rate, each.sent_rate)])),
    disk_io: Object.fromEntries(disks.map((each) => [each.name, kilobits(each.read_rate, each.written_rate)])),
    disk_usage: Object.fromEntries(
      filesystems.map(({ mount, used, available }) => [mount, percentOf(used, used + available)]),
    ),
  };
}

/** Averages over one period. */
export class Integrator {
  #origin = 0;
  #reference: Reading | undefined;
  readonly #identifier: string;
  readonly #period: number;

  constructor(identifier: string, period: number) {
    this.#identifier = identifier;
    this.#period = period;
  }

  /** Gives nothing until a whole period has passed since the reading that last gave something. */
  push(now: Reading): StatisticsMessage[] {
    const before = this.#reference;
    // The clock starts again when its host does.
    if (!before || now.at < before.at) {
      [this.#origin, this.#reference] = [now.at, now];
      return [];
    }
    const seconds = now.at - before.at;
    if (seconds < this.#period) return [];
    this.#reference = now;
    const period = [before.at - this.#origin, now.at - this.#origin];
    const common = { identifier: this.#identifier, target_period: this.#period, period };
    const messages: StatisticsMessage[] = [];
    if (now.host && before.host) {
      messages.push({ header: 'hstats', body: { ...common, ...hostFields(now.host, before.host, seconds) } });
    }
    const earlier = new Map(before.processes.map((each) => [each.pid, each]));
    for (const { namespec, pid, cpu_seconds, memory_percent: mem } of now.processes) {
      const previous = earlier.get(pid);
      if (previous?.namespec !== namespec) continue;
      const cpu = percentOf(Math.max(cpu_seconds - previous.cpu_seconds, 0), seconds);
      messages.push({ header: 'pstats', body: { namespec, ...common, cpu, mem } });
    }
    return messages;
  }
}
