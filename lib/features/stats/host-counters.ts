// What /proc says of the whole machine. A container may hide any of these files, which then reads as empty.
import { readdir, readFile, statfs } from 'node:fs/promises';

const SECTOR_BYTES = 512;

export interface CpuTicks {
  readonly busy: number;
  readonly total: number;
}

/** Bytes since boot. */
export interface Traffic {
  readonly name: string;
  readonly in: number;
  readonly out: number;
}

export interface Capacity {
  readonly total: number;
  readonly used: number;
}

export interface Filesystem extends Capacity {
  readonly mount: string;
  /** To a user other than root. */
  readonly available: number;
}

export interface HostCounters {
  readonly cores: readonly CpuTicks[];
  readonly memory: Capacity;
  readonly swap: Capacity;
  readonly interfaces: readonly Traffic[];
  /** `in` is what was read. */
  readonly disks: readonly Traffic[];
  readonly filesystems: readonly Filesystem[];
}

const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);
const rows = (text: string) => text.split('\n').map((line) => line.trim().split(/\s+/));

export function parseCores(stat: string): CpuTicks[] {
  return rows(stat)
    .filter(([label = '']) => /^cpu\d/.test(label))
    .map((row) => {
      // The guest times that follow are already part of the user times.
      const ticks = row.slice(1, 9).map(Number);
      const idleOrWaiting = sum(ticks.slice(3, 5));
      return { busy: sum(ticks) - idleOrWaiting, total: sum(ticks) };
    });
}

export function parseMemory(meminfo: string): { memory: Capacity; swap: Capacity } {
  const bytes = new Map(rows(meminfo).map(([label, kibibytes]) => [label, Number(kibibytes) * 1024]));
  const capacity = (totalLabel: string, freeLabel: string) => {
    const total = bytes.get(totalLabel) ?? 0;
    return { total, used: total - (bytes.get(freeLabel) ?? 0) };
  };
  return { memory: capacity('MemTotal:', 'MemAvailable:'), swap: capacity('SwapTotal:', 'SwapFree:') };
}

export function parseInterfaces(dev: string): Traffic[] {
  return rows(dev.replaceAll(':', ' '))
    .slice(2)
    .filter((row) => row.length > 9)
    .map((row) => ({ name: row[0] ?? '', in: Number(row[1]), out: Number(row[9]) }));
}

/** Partitions, and devices stacked on others, would count the same bytes again. */
export function parseDisks(diskstats: string, wholeDevices: readonly string[]): Traffic[] {
  return rows(diskstats)
    .map((row) => ({ name: row[2] ?? '', in: Number(row[5]) * SECTOR_BYTES, out: Number(row[9]) * SECTOR_BYTES }))
    .filter(({ name }) => wholeDevices.includes(name.replaceAll('/', '!')) && !/^(loop|z?ram|dm-|md)\d/.test(name));
}

/** The root, and one place for each local device. Asking a network filesystem for its size can hang. */
export function parseMounts(mounts: string): string[] {
  const places = new Map<string, string>();
  for (const [device = '', escaped = '', type] of rows(mounts)) {
    const place = escaped.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));
    const isLocal = device.startsWith('/dev/') && type !== 'squashfs' && !type?.startsWith('fuse');
    if (place === '/' || (isLocal && !places.has(device))) places.set(device, place);
  }
  return [...new Set(places.values())];
}

async function readFilesystem(mount: string): Promise<Filesystem[]> {
  const found = await statfs(mount).catch(() => undefined);
  if (!found?.blocks) return [];
  const { bsize, blocks, bfree, bavail } = found;
  return [{ mount, total: blocks * bsize, used: (blocks - bfree) * bsize, available: bavail * bsize }];
}

/** One call at a time, since the thread pool also writes the logs. */
export async function readHostCounters(): Promise<HostCounters> {
  const read = (name: string) => readFile(`/proc/${name}`, 'utf8').catch(() => '');
  const filesystems = [];
  for (const mount of parseMounts(await read('self/mounts'))) filesystems.push(...(await readFilesystem(mount)));
  return {
    cores: parseCores(await read('stat')),
    ...parseMemory(await read('meminfo')),
    interfaces: parseInterfaces(await read('net/dev')),
    disks: parseDisks(await read('diskstats'), await readdir('/sys/block').catch(() => [])),
    filesystems,
  };
}
