import { readFileSync } from 'node:fs';
import { group } from '../../support/cluster';
import { isAlive, program } from '../../support/daemon';
import { until } from '../../support/until';
import { faultOf, startSingle } from './support';

const POOL = { command: 'sleep 600', numprocs: 2, numprocs_start: 5, process_name: 'w%(process_num)d' };
const names = async (solo) => (await solo.ask('get_all_process_info')).map(({ process_name }) => process_name);

test('extra arguments are split as a command is, and last until the next start that gives some', async () => {
  const solo = await startSingle([group('app', { nap: 'sleep 600' })], {});
  const argv = async () => readFileSync(`/proc/${(await solo.info('app:nap')).pid}/cmdline`, 'utf8').split('\0');
  expect(await solo.ask('start_any_process', 'CONFIG', ':n', '1 "2"')).toBe('app:nap');
  expect(await argv()).toEqual(['sleep', '600', '1', '2', '']);
  expect(await solo.process('app:nap')).toMatchObject({ extra_args: '1 "2"', identifiers: ['localhost:9001'] });
  await solo.ask('restart_process', 'CONFIG', 'app:nap');
  expect(await argv()).toEqual(['sleep', '600', '']);
  await solo.ask('stop_process', 'app:*');
  await solo.ask('start_args', 'app:nap', '7');
  expect(await solo.ask('get_inner_process_info', 'solo', 'app:nap')).toMatchObject([{ extra_args: '7', state: 20 }]);
});

test('update_numprocs adds stopped processes, and removes surplus ones at once or lazily', async () => {
  const solo = await startSingle([group('app', { pool: POOL })], { app: {} });
  await solo.ask('start_process', 'CONFIG', 'app:*');
  await solo.ask('update_numprocs', 'pool', 3);
  expect(await solo.ask('get_local_process_info', 'app:w7')).toMatchObject({ state: 0, process_index: 2 });
  await solo.ask('update_numprocs', 'pool', 1, true, true);
  expect(await names(solo)).toEqual(['w5', 'w6']);
  await solo.call('signalProcess', 'app:w6', 'TERM');
  await until(async () => (await names(solo)).length === 1);
});

test('a disabled program is not placed, however it came to be disabled', async () => {
  const solo = await startSingle([group('app', { nap: 'sleep 600' })], { app: {} });
  const foretold = async () => (await solo.ask('test_start_process', 'CONFIG', 'app:nap'))[0].state;
  await solo.call('extended.disable', 'nap');
  await until(async () => (await foretold()) === 'FATAL');
  expect(await faultOf(solo.ask('start_args', 'app:nap', ''))).toBe(103);
  await solo.ask('enable', 'nap');
  await solo.ask('start_process', 'CONFIG', 'app:nap');
  await solo.ask('disable', 'nap');
  expect(await solo.ask('get_all_local_process_info')).toMatchObject([{ disabled: true, statename: 'STOPPED' }]);
});

test('with USER alone, nothing managed starts before end_sync, while the rest of the daemon works', async () => {
  const solo = await startSingle(
    [program('managed'), program('plain')],
    { managed: { start_sequence: 1, programs: { managed: { start_sequence: 1 } } } },
    { synchro_options: 'USER' },
    'INITIALIZATION',
  );
  await solo.reaches('plain', 'RUNNING');
  expect((await solo.info('managed')).statename).toBe('STOPPED');
  expect(await faultOf(solo.ask('get_all_process_info'))).toBe(101);
  await until(() => solo.ask('end_sync', 'solo'));
  await solo.sees('managed', 'RUNNING');
  expect(await solo.ask('get_master_identifier')).toBe('localhost:9001');
});

test('under auto_fence, an upgrade is refused, and only managed processes die with a killed daemon', async () => {
  const sections = [program('managed', 'sleep 600', { autorestart: true }), program('plain')];
  const solo = await startSingle(sections, { managed: {} }, { auto_fence: true });
  const first = await solo.reaches('managed', 'RUNNING');
  process.kill(first.pid, 'SIGKILL');
  const pid = await until(async () => [(await solo.info('managed')).pid].find((each) => each && each !== first.pid));
  await expect(solo.call('extended.upgrade')).rejects.toThrow('auto_fence');
  const plain = await solo.info('plain');
  solo.child.kill('SIGKILL');
  await until(() => !isAlive(pid));
  expect(isAlive(plain.pid)).toBe(true);
  process.kill(plain.pid, 'SIGKILL');
});

test('without auto_fence, an upgrade leaves running what ran and stopped what was stopped', async () => {
  const rules = { start_sequence: 1, programs: { '~.': { start_sequence: 1 } } };
  const solo = await startSingle([group('up', { one: 'sleep 600' }), group('down', { two: 'sleep 600' })], {
    '~.': rules,
  });
  await solo.ask('stop_application', 'down');
  const { pid } = await solo.info('up:one');
  await solo.call('extended.upgrade');
  await solo.logged(/now the master[^]*now the master/);
  await solo.inState('OPERATION');
  expect(await solo.ask('get_all_local_process_info')).toMatchObject([{ statename: 'STOPPED' }, { pid }]);
});

test('the cluster can have a log of its own, whose level can change', async () => {
  const solo = await startSingle(
    [group('app', { nap: 'sleep 600' })],
    {},
    { logfile: '@DIR@/own.log', loglevel: 'warn' },
  );
  await solo.ask('change_log_level', 20);
  await solo.ask('start_process', 'CONFIG', 'app:nap');
  expect(await solo.logged('starting app:nap', 'own.log')).not.toContain('joined');
});

test('a pattern that would backtrack for ever is refused', async () => {
  const solo = await startSingle([group('shop', { ['w'.repeat(60)]: 'sleep 600' })], {});
  await expect(solo.ask('start_any_process', 'CONFIG', '(w+)+\\d')).rejects.toThrow('no process that matches');
  await expect(solo.ask('start_any_process', 'CONFIG', '(w+)+\\1\\d')).rejects.toThrow('regex takes more than');
});
