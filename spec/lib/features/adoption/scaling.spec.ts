import { readFileSync } from 'node:fs';
import { program } from '../../../support/daemon';
import { keep, kill, succession, upgrade } from '../../../support/handover';
import { until } from '../../../support/until';

const pool = (keys = {}) => [
  program('w', 'sleep 60%(numprocs)d', {
    numprocs: 2,
    process_name: 'w%(process_num)d',
    environment: 'OF=%(numprocs)d',
    stdout_logfile: '@DIR@/%(process_num)d-of-%(numprocs)d.log',
    listen: 'unix://@DIR@/of-%(numprocs)d.sock',
    ...keys,
  }),
];

const running = (d) =>
  until(async () => {
    const infos = await d.call('getAllProcessInfo');
    return (
      infos.every(({ statename }) => statename === 'RUNNING') && infos.map(({ pid, logfile }) => ({ pid, logfile }))
    );
  }, 'all to run');

async function scaled(counts, keys = {}) {
  const { start } = succession();
  const d = await start(pool(keys));
  for (const count of counts) await d.call('extended.scale', 'w', count);
  return { start, d, before: await running(d) };
}

test.each([[[3]], [[1]], [[3, 5, 4]], [[1, 4, 2]], [[0, 3, 4]]])(
  'scaling to %j is no change of config, for one daemon after another',
  async (counts) => {
    const { start, d, before } = await scaled(counts);
    await keep(d);
    const second = await start(pool());
    expect(await running(second)).toEqual(before);
    await upgrade(second);
    expect((await second.call('extended.plan')).processes).toEqual([]);
    await second.call('extended.scale', 'w', 6);
    const more = await running(second);
    await keep(second);
    const third = await start(pool());
    await kill(third);
    expect(await running(await start(pool()))).toEqual(more);
  },
);

test('nor is it together with a change that was applied in place', async () => {
  const { start, d, before } = await scaled([3, 4]);
  const sections = pool({ post_stop_hook: 'echo %(numprocs)d' });
  d.write('supervisord.conf', `${d.read('supervisord.conf')}post_stop_hook=echo %(numprocs)d\n`);
  await d.call('extended.apply');
  await keep(d);
  expect(await running(await start(sections))).toEqual(before);
});

test.each([
  [{ numprocs: 5 }, 'OF=5'],
  [{ environment: 'OF=1%(numprocs)d' }, 'OF=14'],
])('but an edit to %j still restarts them all', async (keys, variable) => {
  const { start, d } = await scaled([3, 4]);
  await keep(d);
  const after = await running(await start(pool(keys)));
  for (const { pid } of after) expect(readFileSync(`/proc/${pid}/environ`, 'utf8').split('\0')).toContain(variable);
});
