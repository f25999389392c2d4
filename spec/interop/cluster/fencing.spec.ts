import { isAlive, testAsRoot } from '../../support/daemon';
import { until } from '../../support/until';
import { createWorld, PATIENCE } from './world';

jest.setTimeout(180_000);

// Longer than the default, so that a busy machine does not get an instance fenced.
const FENCED = { auto_fence: true, etcd_lease: 9 };
const MOVABLE = { start_sequence: 1, running_failure_strategy: 'RESTART_PROCESS' };

testAsRoot('a sequence outlives its master, and a process outlives its host', async () => {
  const world = await createWorld({
    options: FENCED,
    groups: {
      app: {
        setup: `sh -c 'echo ran >> @SHARED@/setup'`,
        gate: `sh -c 'echo ran >> @SHARED@/gate; until [ -e @SHARED@/open ]; do sleep 0.1; done'`,
        first: {},
        last: {},
      },
    },
    rules: {
      app: {
        start_sequence: 1,
        programs: {
          setup: { start_sequence: 1, wait_exit: true, identifiers: 'a' },
          first: { ...MOVABLE, start_sequence: 2 },
          gate: { start_sequence: 3, wait_exit: true, identifiers: 'c' },
          last: { ...MOVABLE, start_sequence: 4 },
        },
      },
    },
  });
  const [a, b, c] = await world.startAll();
  await world.runsOn(c, 'app:gate', 'c');
  expect(await world.master(c)).toBe('a');
  a.child.kill('SIGKILL');

  await world.runsOn(c, 'app:first', 'b');
  expect(await world.master(c)).toBe('b');
  expect(await c.ask('get_supvisors_state')).toMatchObject({ fsm_statename: 'DISTRIBUTION' });
  expect(await c.process('app:last')).toMatchObject({ statename: 'STOPPED' });
  world.shared.write('open', '');
  await world.runsOn(c, 'app:last', 'b');
  await c.inState('OPERATION');
  expect([world.shared.read('setup'), world.shared.read('gate')]).toEqual(['ran\n', 'ran\n']);
  expect(await c.ask('get_instance_info', 'a')).toMatchObject([{ statename: 'ISOLATED' }]);

  await expect(c.call('startProcess', 'app:last')).rejects.toThrow('SPAWN_ERROR');
  expect((await c.info('app:last')).spawnerr).toContain(`${world.identifier('b')} owns this process`);

  await c.ask('restart_process', 'LOCAL', 'app:last', 'more');
  await until(() => world.turns('last').includes('c'));
  c.child.kill('SIGKILL');
  await world.runsOn(b, 'app:last', 'b');
  expect(await b.process('app:last')).toMatchObject({ extra_args: 'more' });
  await until(() => world.turns('last').length === 3);
  expect([world.turns('first'), world.turns('last')]).toEqual([
    ['a', 'b'],
    ['b', 'c', 'b'],
  ]);
  expect([...world.overlaps('first'), ...world.overlaps('last')]).toEqual([]);
});

testAsRoot(
  'a process never overlaps through a partition, a compaction, and the loss of a member and of the quorum',
  async () => {
    const world = await createWorld({
      options: FENCED,
      groups: { app: { deaf: { stubborn: true, stopwaitsecs: 600, autorestart: true }, plain: {} } },
      rules: {
        app: { start_sequence: 1, programs: { deaf: MOVABLE, plain: { start_sequence: 1, identifiers: 'c' } } },
      },
    });
    const { etcd, hosts } = world;
    const [a, b, c] = await world.startAll();
    await world.runsOn(c, 'app:deaf', 'a');
    await c.inState('OPERATION');
    const unmanaged = await a.reaches('unmanaged', 'RUNNING');

    hosts.a.partition();
    await world.runsOn(c, 'app:deaf', 'b');
    await a.inState('OFF');
    expect((await a.info('app:deaf')).statename).toBe('STOPPED');
    await expect(a.ask('start_process', 'LOCAL', 'app:deaf')).rejects.toThrow('BAD_SUPVISORS_STATE');
    await a.call('startProcess', 'app:deaf', false);

    await etcd.compact();
    hosts.a.heal();
    await world.runsOn(a, 'app:deaf', 'b');
    await a.reaches('app:deaf', 'FATAL');
    expect(await world.master(a)).toBe('b');
    await a.inState('OPERATION');

    await etcd.members[0].kill();
    await until(() => a.ask('restart_process', 'CONFIG', 'app:plain'), 'orders to work on two members', PATIENCE);
    await until(async () => (await a.process('app:deaf')).statename === 'RUNNING', 'deaf to run', PATIENCE);

    await etcd.members[1].kill();
    const managed = async (instance) =>
      (await instance.call('getAllProcessInfo')).filter(({ group }) => group === 'app');
    for (const instance of [a, b, c]) {
      await instance.inState('OFF');
      await until(async () => (await managed(instance)).every(({ pid }) => pid === 0));
    }
    const turns = world.turns('deaf').length;
    etcd.members[1].start();
    await world.runsOn(b, 'app:plain', 'c');
    await until(() => world.turns('deaf').length > turns, 'deaf to run again', PATIENCE);

    expect(world.turns('deaf').slice(0, 2)).toEqual(['a', 'b']);
    expect([...world.overlaps('deaf'), ...world.overlaps('plain')]).toEqual([]);
    expect(isAlive(unmanaged.pid)).toBe(true);
  },
);
