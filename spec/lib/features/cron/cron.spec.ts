import { program, startDaemon } from '../../../support/daemon';
import { until } from '../../../support/until';
import { gate, lines, sh } from '../support';

test('starts a job on schedule, never while it still runs', async () => {
  const daemon = await startDaemon([
    program('job', sh(`echo run >> runs; ${gate('go')}`), { cron: '* * * * * *' }),
    program('leap', 'true', { cron: '0 0 29 2 *' }),
  ]);
  await daemon.logged('skipping a scheduled run of job: it is still RUNNING');
  expect(await daemon.logged('run', 'runs')).toBe('run\n');
  daemon.write('go', '');
  await until(() => lines(daemon.read('runs')).length >= 3);
  expect(await daemon.info('leap')).toMatchObject({ description: 'Not started' });
});

test('the schedule of a disabled or removed job starts nothing', async () => {
  const every = { cron: '* * * * * *' };
  const clock = program('clock', sh('echo >> ticks'), every);
  const daemon = await startDaemon([clock, program('a', 'sleep 600', every), program('b', 'sleep 600', every)]);
  await Promise.all([daemon.client.disable('a'), daemon.client.scale('b', 0)]);
  const ticks = daemon.read('ticks').length;
  await until(() => daemon.read('ticks').length >= ticks + 2);
  expect(await daemon.logged('scaled: b')).not.toMatch(/disabled: a[^]*spawned: 'a'|scaled: b[^]*spawned: 'b'/);
});
