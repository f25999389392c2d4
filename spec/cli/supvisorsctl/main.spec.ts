import { startSingle } from '../../rpc/supvisors/support';
import { group } from '../../support/cluster';
import { bin, run, section, startDaemon } from '../../support/daemon';

const PLUGIN = section('ctlplugin:supvisors', {
  'supervisor.ctl_factory': 'supvisors.supvisorsctl:make_supvisors_controller_plugin',
});
const APP = group('app', { nap: 'sleep 600', pool: { command: 'sleep 600', process_name: 'w%(process_num)d' } });
const RULES = { app: { programs: { nap: { start_sequence: 1, required: true, expected_loading: 20 } } } };

/** Gives the lines that the actions print in the shell, with single spaces. */
async function shell(daemon, ...lines) {
  const ctl = run(bin('supvisorsctl'), ['-s', `unix://${daemon.path('supervisor.sock')}`], {
    cwd: daemon.dir,
    stdio: 'pipe',
  });
  ctl.child.stdin.end(`${lines.join('\n')}\n`);
  const answers = (await ctl.finished).stdout.split('supervisor> ').slice(1, lines.length + 1);
  return answers.map((answer) => answer.trim().replace(/ +/g, ' '));
}

test('each action calls its method and words the answer', async () => {
  const solo = await startSingle([APP], RULES);
  const dialogue = [
    ['sversion', '0.18'],
    ['master', 'localhost:9001'],
    ['strategies', 'Auto-fencing: False\nConciliation: USER\nStarting: CONFIG'],
    ['sstate', expect.stringContaining('OPERATION False localhost:9001')],
    ['application_rules', expect.stringContaining('app True ALL_INSTANCES * 0 0 CONFIG ABORT CONTINUE')],
    ['process_rules', expect.stringContaining('app nap 1 1 True False 20% CONTINUE *')],
    ['test_start_application local', 'Application Process State Supervisor Reason\napp nap RUNNING localhost:9001'],
    ['start_application CONFIG', 'app started: True'],
    ['instance_status solo', expect.stringContaining('solo localhost:9001 localhost 9001 RUNNING 20% True')],
    ['application_info app', 'Application State Major Minor\napp RUNNING False False'],
    [
      'sstatus nope app:nap',
      expect.stringMatching(/^nope: ERROR \(BAD_NAME: nope\)\n.*\napp nap RUNNING localhost:9001$/),
    ],
    ['restart_process CONFIG app:nap', 'app:nap restarted: True'],
    ['update_numprocs pool 4', 'pool numprocs updated: True'],
    ['start_any_process CONFIG w', 'app:w0 started'],
    ['start_process_args CONFIG app:w1 1 2', 'app:w1 started: True'],
    ['start_args app:w2 3', 'app:w2 started: True'],
    ['all_start_args app:w3 4', 'app:w3 started on localhost:9001: True'],
    ['local_status app:w1', expect.stringMatching(/\napp w1 False RUNNING .* 1 2$/)],
    ['stop_process app:w0', 'app:w0 stopped'],
    ['stop_application', 'app stopped: True'],
    ['start_process FASTEST', expect.stringMatching(/^ERROR: unknown strategy FASTEST\n[^]*LESS_LOADED/)],
    ['conciliate STOP', expect.stringMatching(/^ERROR \(BAD_SUPVISORS_STATE/)],
    ['conflicts', ''],
    ['disable_stats all', 'Host statistics disabled\nProcess statistics disabled'],
    ['enable_stats host', 'Host statistics enabled'],
    ['stats_period 7.5', 'Statistics period updated'],
    ['stats_status', expect.stringMatching(/Host statistics: True\n.*Process statistics: False\n.*period: 7.5$/)],
    ['loglevel debug', 'Log level changed: True'],
    ['restart_sequence', 'Start sequence completed: True'],
    ['sshutdown', 'Shut down: True'],
  ];
  const answers = await shell(solo, ...dialogue.map(([line]) => line));
  expect(dialogue.map(([line], index) => [line, answers[index]])).toEqual(dialogue);
  expect(await solo.exited).toBe(0);
});

test('[ctlplugin:supvisors] gives supervisorctl the actions, which say when the daemon is in no cluster', async () => {
  const daemon = await startDaemon([PLUGIN]);
  const { code, stdout } = await daemon.ctl('sstatus');
  expect([code, stdout]).toEqual([3, expect.stringContaining('has no [rpcinterface:supvisors]')]);
});
