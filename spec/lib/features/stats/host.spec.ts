import { HISTORY_LENGTH, Series } from '../../../../lib/features/stats/history';
import { hostSample, hostTotals } from '../../../../lib/features/stats/host';
import {
  parseCores,
  parseDisks,
  parseInterfaces,
  parseMemory,
  parseMounts,
} from '../../../../lib/features/stats/host-counters';

const counters = (n) => ({
  cores: parseCores(
    `cpu  9 9 9 9\ncpu0 ${20 * n} 0 ${5 * n} ${70 * n} ${5 * n} 0 0 0 ${20 * n} 0\ncpu1 0 0 0 ${n}\nintr 1`,
  ),
  ...parseMemory('MemTotal: 100 kB\nMemFree: 1 kB\nMemAvailable: 60 kB\n'),
  interfaces: parseInterfaces(
    `Inter-|\n face |\n lo: ${n} 0 0 0 0 0 0 0 ${n} 0\n eth0:${800 * n} 0 0 0 0 0 0 0 ${40 * n} 0\n`,
  ),
  disks: parseDisks(
    ['sda', 'sda1', 'dm-0', 'loop1'].map((name) => ` 8 0 ${name} 0 0 ${2 * n} 0 0 0 ${4 * n} 0\n`).join(''),
    ['sda', 'dm-0', 'loop1'],
  ),
  filesystems: [],
});

test('two readings give shares and rates, with nothing counted twice', () => {
  const sample = hostSample(counters(2), counters(1), 2);
  expect(sample.cores).toEqual([25, 0]);
  expect(hostTotals(sample)).toEqual({
    cpu_percent: 12.5,
    memory_bytes: 40 * 1024,
    received_rate: 400,
    sent_rate: 20,
    read_rate: 512,
    written_rate: 1024,
  });
});

test('counters that start over give no negative rate', () => {
  expect(hostTotals(hostSample(counters(1), counters(2), 2))).toMatchObject({ cpu_percent: 0, received_rate: 0 });
});

test('only the root and local devices are asked for their size', () => {
  const mounts = ['overlay / overlay', '/dev/sdb /my\\040data ext4', '/dev/sdb /again ext4', 'host:/ /mnt nfs4'];
  expect(parseMounts(mounts.join('\n'))).toEqual(['/', '/my data']);
});

test('a series keeps only its latest values, and is zero before the first', () => {
  const series = new Series();
  series.push(1.26);
  expect(series.last(3)).toEqual([0, 0, 1.3]);
  for (let value = 0; value < 1000; value++) series.push(value);
  expect([series.length, series.last(2)]).toEqual([HISTORY_LENGTH, [998, 999]]);
});
