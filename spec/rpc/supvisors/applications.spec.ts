import { group } from '../../support/cluster';
import { until } from '../../support/until';
import { faultOf, noting, startSingle, trail } from './support';

const READY = { startsecs: 1 };

test('applications and their processes start in sequence, and stop in the reverse', async () => {
  const solo = await startSingle(
    [
      group('shop', { web: { command: noting('web'), ...READY }, spare: noting('spare') }),
      group('store', {
        db: { command: noting('db'), ...READY },
        load: noting('load', 'sleep 0.3; echo -load >> @DIR@/trail'),
      }),
    ],
    {
      shop: { start_sequence: 2, programs: { web: { start_sequence: 1, expected_loading: 30 } } },
      store: {
        start_sequence: 1,
        programs: { load: { start_sequence: 1, wait_exit: true }, db: { start_sequence: 2 } },
      },
    },
  );
  expect(trail(solo)).toEqual(['+load', '-load', '+db', '+web']);
  expect(await solo.ask('get_all_instances_info')).toMatchObject([
    { identifier: 'localhost:9001', nick_identifier: 'solo', statecode: 3, statename: 'RUNNING', loading: 30 },
  ]);
  expect(await solo.ask('get_application_info', 'shop')).toEqual({
    application_name: 'shop',
    managed: true,
    statecode: 2,
    statename: 'RUNNING',
    major_failure: false,
    minor_failure: false,
  });

  await solo.ask('shutdown');
  expect(await solo.exited).toBe(0);
  expect(trail(solo).slice(4)).toEqual(['-web', '-db']);
});

test.each([
  ['ABORT', 'RUNNING', 'STOPPED'],
  ['STOP', 'STOPPED', 'STOPPED'],
  ['CONTINUE', 'RUNNING', 'RUNNING'],
])('when a required process cannot start, %s leaves the first %s and the last %s', async (strategy, first, last) => {
  const programs = {
    first: { start_sequence: 1 },
    broken: { start_sequence: 2, required: true },
    last: { start_sequence: 3 },
  };
  const solo = await startSingle([group('app', { first: 'sleep 600', broken: '/nowhere', last: 'sleep 600' })], {
    app: { starting_failure_strategy: strategy, programs },
  });
  await expect(solo.ask('start_application', 'CONFIG', 'app')).rejects.toThrow(/^NOT_RUNNING: app:broken \(can't find/);
  const states = (await solo.ask('get_process_info', 'app:*')).map(({ statename }) => statename);
  expect(states).toEqual(['FATAL', first, last]);
  expect(await solo.ask('get_application_info', 'app')).toMatchObject({ major_failure: true, minor_failure: false });
});

test('a process that does not fit is FATAL, as the dry run foretells', async () => {
  const programs = {
    big: { start_sequence: 1, expected_loading: 70 },
    more: { start_sequence: 2, expected_loading: 40 },
  };
  const solo = await startSingle([group('app', { big: 'sleep 600', more: 'sleep 600' })], { app: { programs } });
  expect(await solo.ask('test_start_application', 'LESS_LOADED', 'app')).toMatchObject([
    { process_name: 'big', state: 'RUNNING', running_identifiers: ['localhost:9001'] },
    { process_name: 'more', state: 'FATAL', forced_reason: 'No resource available' },
  ]);
  expect(await solo.ask('start_application', 1, 'app')).toBe(true);
  expect(await solo.process('app:more')).toMatchObject({ statename: 'FATAL', identifiers: [] });
  expect(await solo.ask('get_application_info', 'app')).toMatchObject({ major_failure: false, minor_failure: true });
  expect(await faultOf(solo.ask('start_process', 'CONFIG', 'app:more'))).toBe(40);
});

describe('when a process crashes', () => {
  async function crash(strategy) {
    const solo = await startSingle([group('app', { one: 'sleep 600', two: 'sleep 600' })], {
      app: { start_sequence: 1, running_failure_strategy: strategy, programs: { '~.': { start_sequence: 1 } } },
    });
    const [one, two] = [await solo.info('app:one'), await solo.info('app:two')];
    process.kill(one.pid, 'SIGKILL');
    const replaced = () => until(async () => ![0, two.pid].includes((await solo.info('app:two')).pid));
    return { solo, replaced };
  }

  test('STOP_APPLICATION stops the others', async () => {
    const { solo } = await crash('STOP_APPLICATION');
    await solo.sees('app:two', 'STOPPED');
    expect(await solo.process('app:one')).toMatchObject({ statename: 'EXITED', expected_exit: false });
  });

  test('no strategy fires for one that an apply has started, and rolls back', async () => {
    const solo = await startSingle([group('app', { one: 'sleep 600', two: 'sleep 600' })], {
      app: {
        start_sequence: 1,
        running_failure_strategy: 'STOP_APPLICATION',
        programs: { '~.': { start_sequence: 1 } },
      },
    });
    const { pid } = await solo.info('app:two');
    const broken = solo
      .read('supervisord.conf')
      .replace('command=sleep 600', 'command=false\nready_check=false\nstartretries=0');
    solo.write('supervisord.conf', broken);
    expect(await solo.call('extended.apply', [], 1, 0)).toMatchObject({ state: 'rolled back' });
    await solo.sees('app:one', 'RUNNING');
    // This takes a round through the store, as a strategy would.
    await solo.ask('restart_process', 'CONFIG', 'app:one');
    expect(await solo.info('app:two')).toMatchObject({ pid, statename: 'RUNNING' });
  });

  test.each(['RESTART_APPLICATION', 'RESTART'])('%s brings both back', async (strategy) => {
    const { solo, replaced } = await crash(strategy);
    await replaced();
    await solo.sees('app:one', 'RUNNING');
    expect(solo.read('supervisord.log').match(/supervisord started/g)).toHaveLength(strategy === 'RESTART' ? 2 : 1);
  });

  test('SHUTDOWN ends the daemon', async () => {
    expect(await (await crash('SHUTDOWN')).solo.exited).toBe(0);
  });
});

test('stopping an application calls off a start sequence that is waiting', async () => {
  const solo = await startSingle([group('app', { stuck: 'sleep 600', next: 'sleep 600' })], {
    app: { programs: { stuck: { start_sequence: 1, wait_exit: true }, next: { start_sequence: 2 } } },
  });
  const starting = faultOf(solo.ask('start_application', 'CONFIG', 'app'));
  await solo.sees('app:stuck', 'RUNNING');
  expect(await solo.ask('get_supvisors_state')).toMatchObject({ starting_jobs: ['localhost:9001'] });
  await solo.ask('stop_application', 'app');
  expect(await starting).toBe(70);
  expect(await solo.info('app:next')).toMatchObject({ statename: 'STOPPED', start: 0 });
});

test('restart_sequence and restart_application start what was stopped', async () => {
  const solo = await startSingle([group('app', { one: 'sleep 600' })], {
    app: { start_sequence: 1, programs: { one: { start_sequence: 1 } } },
  });
  await solo.ask('stop_application', 'app');
  await solo.ask('restart_sequence');
  const { pid, statename } = await solo.info('app:one');
  expect(statename).toBe('RUNNING');
  await solo.ask('restart_application', 'LOCAL', 'app');
  expect([0, pid]).not.toContain((await solo.info('app:one')).pid);
});

test('each mistake has the fault code that Supvisors gives it', async () => {
  const solo = await startSingle([group('app', { one: 'sleep 600' }), group('loose', { two: 'sleep 600' })], {
    app: { start_sequence: 1, programs: { one: { start_sequence: 1 } } },
  });
  const calls = [
    [2, 'start_application', 'FASTEST', 'app'],
    [2, 'start_process', 'CONFIG', 'loose:two', '"unclosed'],
    [2, 'start_any_process', 'CONFIG', '('],
    [2, 'change_log_level', 'loud'],
    [2, 'update_numprocs', 'one', 0],
    [10, 'get_application_info', '__proto__'],
    [10, 'get_process_info', 'app:none'],
    [10, 'get_instance_info', 'elsewhere'],
    [10, 'disable', 'none'],
    [30, 'start_any_process', 'CONFIG', 'one'],
    [60, 'start_application', 'CONFIG', 'app'],
    [60, 'start_process', 'CONFIG', 'app:*'],
    [70, 'stop_process', 'loose:two'],
    [101, 'conciliate', 'STOP'],
    [101, 'end_sync'],
    [102, 'start_application', 'CONFIG', 'loose'],
    [104, 'update_numprocs', 'one', 2],
  ];
  for (const [code, ...call] of calls) expect([await faultOf(solo.ask(...call)), ...call]).toEqual([code, ...call]);
});
