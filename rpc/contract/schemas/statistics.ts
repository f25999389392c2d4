import * as z from 'zod';

const samples = z.array(z.number());
const times = samples.describe('When the values in `history` were sampled, in seconds since the epoch, oldest first.');

export const ProcessUsage = z.strictObject({
  name: z.string(),
  group: z.string(),
  cpu_percent: z.number().describe('Of one core, so it can pass 100.'),
  memory_bytes: z.number(),
  tree_size: z.int().describe('How many processes its tree has.'),
  history: z.strictObject({ cpu_percent: samples, memory_bytes: samples }),
});
export type ProcessUsage = z.infer<typeof ProcessUsage>;

export const ProcessStats = z.strictObject({ times, processes: z.array(ProcessUsage) });

export const Capacity = z.strictObject({ total: z.number(), used: z.number() }).describe('In bytes.');

export const Filesystem = z
  .strictObject({
    mount: z.string(),
    ...Capacity.shape,
    available: z.number().describe('To a user other than root.'),
  })
  .describe('In bytes.');

export const HostStats = z
  .strictObject({
    hostname: z.string(),
    uptime: z.number().describe('In seconds.'),
    load: samples.describe('Over 1, 5 and 15 minutes.'),
    cpu_percent: z.number().describe('Of all cores together.'),
    cores: samples.describe('The percentage of each.'),
    memory: Capacity,
    swap: Capacity,
    interfaces: z.array(z.strictObject({ name: z.string(), received_rate: z.number(), sent_rate: z.number() })),
    disks: z.array(z.strictObject({ name: z.string(), read_rate: z.number(), written_rate: z.number() })),
    filesystems: z.array(Filesystem),
    times,
    history: z.strictObject({
      cpu_percent: samples,
      memory_bytes: samples,
      received_rate: samples,
      sent_rate: samples,
      read_rate: samples,
      written_rate: samples,
    }),
  })
  .describe('Rates are bytes a second.');
export type HostStats = z.infer<typeof HostStats>;
export type HostQuantity = keyof HostStats['history'];

export const Traffic = z
  .strictObject({ name: z.string(), in: z.number(), out: z.number() })
  .describe('Bytes since boot, of a network interface or a disk. For a disk, `in` is what was read.');

export const HostCounters = z.strictObject({
  cores: z.array(z.strictObject({ busy: z.number(), total: z.number() })).describe('In clock ticks since boot.'),
  memory: Capacity,
  swap: Capacity,
  interfaces: z.array(Traffic),
  disks: z.array(Traffic),
  filesystems: z.array(Filesystem),
});

export const ProcessCounters = z.strictObject({
  namespec: z.string(),
  pid: z.int(),
  cpu_seconds: z.number(),
  memory_percent: z.number(),
});

export const StatisticsReading = z.strictObject({
  reading: z.strictObject({
    at: z.number().describe("Seconds on the host's monotonic clock."),
    host: HostCounters.optional().describe('Absent while host statistics are off.'),
    processes: z.array(ProcessCounters).describe('Those that run. Empty while process statistics are off.'),
  }),
  next_in: z.number().describe('Seconds until there can be a newer reading.'),
});

export const StatisticsStatus = z.strictObject({
  host_stats: z.boolean(),
  process_stats: z.boolean(),
  collecting_period: z.number().describe('In seconds.'),
});
