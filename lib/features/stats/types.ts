// What statistics look like to their readers. Times are seconds since 1970, sizes bytes, and rates bytes a second.
import type { ProcessState } from '../../events/events';
import type { Capacity, Filesystem } from './host-counters';

export const SAMPLE_SECONDS = 2;

export interface ProcessUsage {
  readonly name: string;
  readonly group: string;
  /** Of one core, so it can pass 100. */
  readonly cpu_percent: number;
  readonly memory_bytes: number;
  /** How many processes its tree has. */
  readonly tree_size: number;
  readonly history: { readonly cpu_percent: number[]; readonly memory_bytes: number[] };
}

export interface ProcessStats {
  /** When the values in each history were sampled, oldest first. */
  readonly times: number[];
  readonly processes: ProcessUsage[];
}

export const HOST_QUANTITIES = [
  'cpu_percent',
  'memory_bytes',
  'received_rate',
  'sent_rate',
  'read_rate',
  'written_rate',
] as const;

export type HostQuantity = (typeof HOST_QUANTITIES)[number];

export interface HostSample {
  /** Of all cores together. */
  readonly cpu_percent: number;
  readonly cores: number[];
  readonly memory: Capacity;
  readonly swap: Capacity;
  readonly interfaces: { readonly name: string; readonly received_rate: number; readonly sent_rate: number }[];
  readonly disks: { readonly name: string; readonly read_rate: number; readonly written_rate: number }[];
  readonly filesystems: readonly Filesystem[];
}

export interface HostStats extends HostSample {
  readonly hostname: string;
  readonly uptime: number;
  readonly load: number[];
  readonly times: number[];
  readonly history: Record<HostQuantity, number[]>;
}

export interface JournalEntry {
  readonly time: number;
  readonly name: string;
  readonly group: string;
  readonly from_state: ProcessState;
  readonly state: ProcessState;
  /** The pid, how it ended or why it failed. May be empty. */
  readonly detail: string;
}
