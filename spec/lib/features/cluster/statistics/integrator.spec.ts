import { Integrator } from '../../../../../lib/features/cluster/statistics/integrator';

const host = (busy, total, bytes) => ({
  cores: [
    { busy, total },
    { busy: 0, total },
  ],
  memory: { used: 1, total: 4 },
  swap: { used: 0, total: 0 },
  interfaces: [{ name: 'eth0', in: bytes, out: 2 * bytes }],
  disks: [{ name: 'sda', in: 0, out: bytes }],
  filesystems: [{ mount: '/', total: 110, used: 30, available: 70 }],
});
const web = (pid, cpu_seconds) => ({ namespec: 'shop:web', pid, cpu_seconds, memory_percent: 2 });

it('averages over the whole period, in the units of Supvisors', () => {
  const integrator = new Integrator('a:1', 10);
  expect(integrator.push({ at: 100, host: host(0, 0, 0), processes: [web(7, 1)] })).toEqual([]);
  expect(integrator.push({ at: 105, host: host(1, 500, 9), processes: [web(7, 2)] })).toEqual([]);
  const common = { identifier: 'a:1', target_period: 10, period: [0, 10] };
  const traffic = { net_io: { eth0: [1, 2] }, disk_io: { sda: [0, 1] } };
  expect(integrator.push({ at: 110, host: host(500, 1000, 1280), processes: [web(7, 16)] })).toEqual([
    { header: 'hstats', body: { ...common, ...traffic, cpu: [25, 50, 0], mem: 25, disk_usage: { '/': 30 } } },
    { header: 'pstats', body: { ...common, namespec: 'shop:web', cpu: 150, mem: 2 } },
  ]);
});

it('compares nothing across a restart of the process or of the host', () => {
  const integrator = new Integrator('a:1', 1);
  const push = (at, process) => integrator.push({ at, processes: [process] }).map(({ body }) => body.period);
  const periods = [
    push(50, web(7, 1)),
    push(51, web(8, 2)),
    push(52, web(8, 3)),
    push(5, web(8, 0)),
    push(6, web(8, 1)),
  ];
  expect(periods).toEqual([[], [], [[1, 2]], [], [[0, 1]]]);
});
