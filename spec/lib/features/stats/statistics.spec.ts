import { cpus, totalmem } from 'node:os';
import { program, startDaemon } from '../../../support/daemon';
import { until } from '../../../support/until';

const HOG = 'const held = Buffer.alloc(80e6, 1); while (held);';

test("a program's usage is that of its whole tree", async () => {
  const daemon = await startDaemon([
    program('tree', `sh -c "${process.execPath} -e '${HOG}' & wait"`),
    program('idle'),
  ]);
  const { times, processes } = await until(async () => {
    const stats = await daemon.call('extended.getProcessStats', '', 300);
    return stats.times.length > 1 && stats.processes[1].memory_bytes > 80e6 && stats;
  });
  const [idle, tree] = processes;
  expect(tree.tree_size).toBe(2);
  expect(tree.cpu_percent).toBeGreaterThan(1);
  expect(tree.cpu_percent).toBeLessThan(250);
  expect(tree.history.cpu_percent).toHaveLength(times.length);
  expect(idle).toMatchObject({ name: 'idle', cpu_percent: 0, tree_size: 1 });
});

test('the host is described, also after a reload', async () => {
  const daemon = await startDaemon([]);
  await daemon.call('extended.getHostStats');
  await daemon.call('restart');
  const host = await until(() => daemon.call('extended.getHostStats', 10));
  expect(host.cores).toHaveLength(cpus().length);
  expect(host.memory.total).toBe(totalmem());
  expect(host.interfaces.map(({ name }) => name)).toContain('lo');
  expect(host.filesystems.map(({ mount }) => mount)).toContain('/');
  expect(host.history.cpu_percent).toEqual([host.cpu_percent]);
  await expect(daemon.call('extended.getHostStats', -1)).rejects.toThrow('samples must not be negative');
});

test.each([true, false])('with collect_stats=%s, only then is there history from before the first look', async (on) => {
  const daemon = await startDaemon([program('slow', 'sleep 600', { startsecs: 4 })], {
    supervisord: { collect_stats: on },
  });
  await daemon.reaches('slow', 'RUNNING');
  const firstLook = Date.now() / 1000;
  const { times } = await daemon.call('extended.getProcessStats', 'slow', 300);
  expect(times[0] < firstLook).toBe(on);
});

test('details and recent events say how a process ended', async () => {
  const daemon = await startDaemon([program('web', 'sleep 600', { environment: 'API_TOKEN="hunter22"' })]);
  const { pid } = await daemon.reaches('web', 'RUNNING');
  await daemon.call('extended.getRecentEvents');
  process.kill(pid, 'SIGKILL');
  await until(async () => ![0, pid].includes((await daemon.reaches('web', 'RUNNING')).pid));
  expect(await daemon.call('extended.getProcessDetails', 'web:*')).toMatchObject([
    { program: 'web', restarts: 1, last_exit: 'terminated by SIGKILL', healthy: true },
  ]);
  expect(await daemon.call('extended.getRecentEvents', 'web', 3)).toMatchObject([
    { state: 'RUNNING' },
    { state: 'STARTING' },
    { state: 'EXITED', from_state: 'RUNNING', detail: 'terminated by SIGKILL, not expected' },
  ]);
  expect((await daemon.call('extended.getProcessSettings', 'web')).environment).toEqual({ API_TOKEN: '********' });
});
