import { group } from '../../support/cluster';
import { program, startDaemon } from '../../support/daemon';
import { until } from '../../support/until';
import { startSingle } from '../supvisors/support';
import { callChecked, SCHEMAS } from './support';

/** A conflict takes two instances, and so etcd: spec/interop/cluster/contract.spec.ts checks these. */
const NEED_A_CONFLICT = ['supvisors.conciliate', 'supvisors.get_conflicts'];

const WRITER = `sh -c 'echo out; echo err >&2; exec cat'`;
const NUMBERED = { process_name: '%(program_name)s_%(process_num)d' };

async function readAndControl(call) {
  const daemon = await startDaemon([
    program('web', WRITER, { environment: 'KEY=value', directory: '@DIR@' }),
    program('worker', 'sleep 600', NUMBERED),
  ]);
  const ask = (name, ...params) => call(daemon, name.includes('.') ? name : `supervisor.${name}`, ...params);
  await daemon.reaches('web', 'RUNNING');
  await daemon.reaches('worker:worker_0', 'RUNNING');
  const calls = [
    ...['getAPIVersion', 'getVersion', 'getSupervisorVersion', 'getIdentification', 'getPID', 'getState'],
    ...['getAllProcessInfo', 'getAllConfigInfo', 'reloadConfig', 'system.listMethods'],
    ...['extended.getVersion', 'extended.getSession', 'extended.getUpgrades', 'extended.getProcessDetails'],
    ['getProcessInfo', 'web'],
    ['system.methodHelp', 'supervisor.getState'],
    ['system.methodSignature', 'supervisor.getState'],
    ['system.multicall', [{ methodName: 'supervisor.getPID' }]],
    ['sendRemoteCommEvent', 'type', 'data'],
    ['sendProcessStdin', 'web', 'text\n'],
    ...['readLog', 'readMainLog'].map((name) => [name, 0, 0]),
    ...['', 'Stdout', 'Stderr'].flatMap((channel) => [
      [`readProcess${channel}Log`, 'web', 0, 0],
      [`tailProcess${channel}Log`, 'web', 0, 100],
    ]),
    ['extended.tailLog', 'web', 'stdout', 0, 100],
    ['extended.getProcessSettings', 'web'],
    ['extended.getProcessStats', '', 1],
    ['extended.getHostStats', 1],
    ['extended.waitForState', 'web', 'FATAL', 0],
    ...['clearLog', 'clearAllProcessLogs', ['clearProcessLog', 'web'], ['clearProcessLogs', 'web']],
    ...['web', 'worker:*'].flatMap((name) => [
      ['signalProcess', name, 'CONT'],
      ['stopProcess', name],
      ['startProcess', name],
    ]),
    ['signalProcessGroup', 'worker', 'CONT'],
    ['signalAllProcesses', 'CONT'],
    ['stopProcessGroup', 'worker'],
    ['removeProcessGroup', 'worker'],
    ['addProcessGroup', 'worker'],
    ['stopAllProcesses'],
    ['startProcessGroup', 'worker'],
    ['startAllProcesses'],
    ['extended.scale', 'worker', 2],
    ['extended.plan'],
    ['extended.apply'],
    ['extended.update'],
    ['extended.stop', ['worker:*']],
    ['extended.start', ['worker:*']],
    ['extended.restart', ['worker:*']],
    ['extended.restartRolling', ['worker:*'], 2],
    ['extended.getChanges'],
  ];
  for (const each of calls) await ask(...[each].flat());
  // Changes of state are noted from the first call for them.
  await daemon.call('extended.getRecentEvents');
  await ask('extended.disable', 'web');
  await ask('extended.enable', 'web');
  await ask('extended.getRecentEvents');
}

async function endDaemons(call) {
  for (const method of ['supervisor.restart', 'supervisor.shutdown', 'extended.upgrade']) {
    await call(await startDaemon([]), method);
  }
  await call(
    await startDaemon([], { supervisord: { adopt: true, statedir: '@DIR@/state' } }),
    'extended.shutdownAndKeep',
  );
  for (const method of ['supvisors.restart', 'supvisors.shutdown']) await call(await startSingle([], {}), method);
}

async function runCluster(call) {
  const sections = [
    group('app', { one: 'sleep 600' }),
    program('loose', 'sleep 600', { ...NUMBERED, autostart: false }),
  ];
  const rules = { app: { programs: { one: { start_sequence: 1, expected_loading: 5 } } } };
  const solo = await startSingle(sections, rules, { synchro_options: 'USER' }, 'INITIALIZATION');
  const ask = (name, ...params) => call(solo, name.includes('.') ? name : `supvisors.${name}`, ...params);
  await until(async () => (await solo.ask('get_instance_info', 'solo'))[0].statename === 'RUNNING');
  await ask('end_sync', 'solo');
  await solo.inState('OPERATION');
  const calls = [
    ['test_start_application', 'CONFIG', 'app'],
    ['test_start_process', 'CONFIG', 'app:one'],
    ['start_application', 'CONFIG', 'app'],
    ...['get_api_version', 'get_supvisors_state', 'get_master_identifier', 'get_strategies', 'get_statistics_status'],
    ...['get_all_instances_info', 'get_all_applications_info', 'get_all_process_info', 'get_all_local_process_info'],
    ...['extended.getClusterOverview', 'extended.getStatisticsReading'],
    ['get_instance_info', 'solo'],
    ['get_application_info', 'app'],
    ['get_application_rules', 'app'],
    ['get_application_rules', 'loose'],
    ['get_process_info', 'app:one'],
    ['get_process_rules', 'app:one'],
    ['get_local_process_info', 'app:one'],
    ['get_all_inner_process_info', 'solo'],
    ['get_inner_process_info', 'solo', 'app:one'],
    ['restart_application', 'CONFIG', 'app'],
    ['stop_application', 'app'],
    ['start_process', 'CONFIG', 'app:one'],
    ['restart_process', 'CONFIG', 'app:one'],
    ['stop_process', 'app:one'],
    ['start_any_process', 'CONFIG', 'one'],
    ['restart_sequence'],
    ['start_args', 'loose:loose_0', '1'],
    ['update_numprocs', 'loose', 2],
    ['all_start', 'loose:loose_1'],
    ['disable', 'loose'],
    ['enable', 'loose'],
    ['change_log_level', 'info'],
    ['update_collecting_period', 2.5],
    ['enable_host_statistics', false],
    ['enable_process_statistics', false],
    ['extended.getStatisticsReading'],
  ];
  for (const each of calls) await ask(...[each].flat());
  expect(await solo.call('system.listMethods')).toEqual([...SCHEMAS.keys()].sort());
}

test('every method answers as the contract says', async () => {
  const called = new Set();
  const call = (daemon, method, ...params) => {
    called.add(method);
    return callChecked(daemon, method, ...params);
  };
  for (const scenario of [readAndControl, runCluster, endDaemons]) await scenario(call);
  expect([...SCHEMAS.keys()].filter((method) => !called.has(method)).sort()).toEqual(NEED_A_CONFLICT);
});

test('a result with a member too many, too few or of the wrong type would not pass', () => {
  const fits = (result) => SCHEMAS.get('supervisor.getState').safeParse(result).success;
  const state = { statecode: 1, statename: 'RUNNING' };
  expect([state, { ...state, more: 1 }, { statecode: 1 }, { ...state, statecode: 1.5 }].map(fits)).toEqual([
    true,
    false,
    false,
    false,
  ]);
});
