import { tenths } from './history';
import type { CpuTicks, HostCounters, Traffic } from './host-counters';
import type { HostQuantity, HostSample } from './types';

function busyPercent(now: CpuTicks, before: CpuTicks = now): number {
  const total = now.total - before.total;
  // The kernel's count of waiting time can go backwards.
  return total > 0 ? tenths(Math.min(Math.max((100 * (now.busy - before.busy)) / total, 0), 100)) : 0;
}

function rates(now: readonly Traffic[], before: readonly Traffic[], seconds: number): Traffic[] {
  const earlier = new Map(before.map((device) => [device.name, device]));
  return now.map((device) => {
    const rate = (way: 'in' | 'out') =>
      Math.round(Math.max(device[way] - (earlier.get(device.name) ?? device)[way], 0) / seconds);
    return { name: device.name, in: rate('in'), out: rate('out') };
  });
}

const total = <Item>(items: readonly Item[], of: (item: Item) => number) =>
  items.reduce((sum, item) => sum + of(item), 0);

/** What happened between two readings. */
export function hostSample(now: HostCounters, before: HostCounters, seconds: number): HostSample {
  const { memory, swap, filesystems } = now;
  const cores = now.cores.map((core, index) => busyPercent(core, before.cores[index]));
  return {
    cpu_percent: tenths(total(cores, Number) / (cores.length || 1)),
    cores,
    memory,
    swap,
    interfaces: rates(now.interfaces, before.interfaces, seconds).map((rate) => ({
      name: rate.name,
      received_rate: rate.in,
      sent_rate: rate.out,
    })),
    disks: rates(now.disks, before.disks, seconds).map((rate) => ({
      name: rate.name,
      read_rate: rate.in,
      written_rate: rate.out,
    })),
    filesystems,
  };
}

export function hostTotals({ cpu_percent, memory, interfaces, disks }: HostSample): Record<HostQuantity, number> {
  const external = interfaces.filter(({ name }) => name !== 'lo');
  return {
    cpu_percent,
    memory_bytes: memory.used,
    received_rate: total(external, (each) => each.received_rate),
    sent_rate: total(external, (each) => each.sent_rate),
    read_rate: total(disks, (each) => each.read_rate),
    written_rate: total(disks, (each) => each.written_rate),
  };
}
