import { isAlive, testAsRoot } from '../../support/daemon';
import { until } from '../../support/until';
import { createWorld, PATIENCE } from './world';

jest.setTimeout(180_000);

testAsRoot('without auto_fence, losing etcd stops nothing, and the duplicate is conciliated afterwards', async () => {
  const world = await createWorld({
    options: { conciliation_strategy: 'INFANTICIDE' },
    groups: { app: { job: {} } },
    rules: {
      app: {
        start_sequence: 1,
        programs: { job: { start_sequence: 1, identifiers: 'c,b', running_failure_strategy: 'RESTART_PROCESS' } },
      },
    },
  });
  const { etcd, hosts } = world;
  const [a, b, c] = await world.startAll();
  await world.runsOn(a, 'app:job', 'c');
  const { pid } = await c.info('app:job');

  hosts.c.partition();
  await world.runsOn(a, 'app:job', 'b');
  await until(() => world.overlaps('job').length > 0, 'the diary to show both copies');
  expect(await a.ask('get_instance_info', 'c')).toMatchObject([{ statename: 'SILENT' }]);
  hosts.c.heal();
  await world.runsOn(a, 'app:job', 'c');
  await b.reaches('app:job', 'STOPPED');

  await Promise.all([etcd.members[0].kill(), etcd.members[1].kill()]);
  for (const instance of [a, b, c]) await instance.inState('OFF');
  await b.call('stopProcess', 'unmanaged');
  await b.call('startProcess', 'unmanaged');
  etcd.members[0].start();
  for (const instance of [a, b, c]) await instance.inState('OPERATION', PATIENCE);
  await world.runsOn(b, 'app:job', 'c');
  expect(isAlive(pid)).toBe(true);
});

testAsRoot('three instances take in a late joiner, settle conflicts, serve each other and end together', async () => {
  const world = await createWorld({
    members: 1,
    options: { synchro_options: 'CORE', core_identifiers: 'b', starting_strategy: 'LESS_LOADED', etcd_lease: 20 },
    groups: { app: { job: {}, late: {} } },
    rules: {
      app: {
        start_sequence: 1,
        programs: {
          job: { start_sequence: 1, identifiers: 'b,a', running_failure_strategy: 'RESTART_PROCESS' },
          late: { start_sequence: 2, identifiers: 'c' },
        },
      },
    },
  });
  const a = await world.start('a');
  await a.inState('INITIALIZATION');
  const b = await world.start('b');
  await a.sees('app:late', 'FATAL');
  expect(await world.master(a)).toBe('b');
  const c = await world.start('c');
  await world.runsOn(a, 'app:late', 'c');

  const conciliate = async (strategy, newcomer, ...survivors) => {
    await a.inState('OPERATION');
    await newcomer.call('startProcess', 'app:job');
    await c.inState('CONCILIATION');
    expect(await c.ask('get_conflicts')).toMatchObject([{ process_name: 'job', identifiers: { length: 2 } }]);
    const pids = async () => Promise.all([a, b].map(async (instance) => (await instance.info('app:job')).pid));
    const before = await pids();
    expect([await c.ask('conciliate', 'USER'), await c.ask('conciliate', strategy)]).toEqual([false, true]);
    await c.inState('OPERATION');
    await (survivors.length > 0 ? world.runsOn(c, 'app:job', ...survivors) : c.sees('app:job', 'STOPPED'));
    return (await pids()).some((pid) => before.includes(pid)) ? 'kept one' : 'kept none';
  };
  expect(await conciliate('INFANTICIDE', a, 'b')).toBe('kept one');
  expect(await conciliate('SENICIDE', a, 'a')).toBe('kept one');
  expect(await conciliate('RESTART', b, 'b')).toBe('kept none');
  expect(await conciliate('RUNNING_FAILURE', a, 'b')).toBe('kept none');
  expect(await conciliate('STOP', a)).toBe('kept none');

  const { pid } = await c.info('app:late');
  expect(await a.ask('get_inner_process_info', 'c', 'app:late')).toMatchObject([{ pid }]);
  const outcomes = await a.ask('all_start', 'unmanaged');
  expect(outcomes.map(({ error }) => error)).toEqual(Array(3).fill('ALREADY_STARTED: unmanaged'));

  await until(() => a.ask('restart_process', 'CONFIG', 'app:late', 'more'));
  const upgraded = await c.info('app:late');
  await c.call('extended.upgrade');
  await c.logged(/joined as[^]*joined as/);
  await c.inState('OPERATION');
  await until(async () => (await c.ask('get_instance_info', 'c'))[0].statename === 'RUNNING');
  expect(await c.ask('get_local_process_info', 'app:late')).toMatchObject({ pid: upgraded.pid, extra_args: 'more' });
  expect(b.read('supervisord.log')).not.toContain('is gone');

  await a.ask('restart');
  for (const instance of [a, b, c])
    await instance.logged(/cluster: out of the cluster: the daemon is stopping[^]*joined as/);
  await world.runsOn(a, 'app:job', 'b');
  await world.runsOn(a, 'app:late', 'c');
  await a.inState('OPERATION');

  await b.call('shutdown');
  await world.runsOn(c, 'app:job', 'a');
  await c.ask('shutdown');
  expect(await Promise.all([a, b, c].map(({ exited }) => exited))).toEqual([0, 0, 0]);
});
