import { existsSync } from 'node:fs';
import { bin, configure, control, isAlive, killTree, program, run, section, startDaemon } from '../../support/daemon';
import { onCleanup, scratch } from '../../support/scratch';
import { until } from '../../support/until';

const supervisord = (...args) => run(bin('supervisord'), args).finished;

test('--check lists every problem with its line, and starts nothing', async () => {
  const files = scratch();
  const bad = files.write('bad.conf', '[supervisord]\n[program:a]\ncommand=x\nstartsecs=soon\ncron=never\n');
  const { code, stdout, stderr } = await supervisord('--check', '-c', bad);
  expect(code).toBe(2);
  expect(stdout + stderr).toMatch(/bad.conf:4[^]*not a valid cron[^]*bad.conf:5[^]*2 problems found/);
  const good = configure(files, [program('a', 'touch @DIR@/ran')]);
  expect(await supervisord('--check', '-c', good)).toMatchObject({ code: 0 });
  expect(['ran', 'supervisord.log', 'supervisor.sock'].filter((name) => existsSync(files.path(name)))).toEqual([]);
});

test('--check names all that would not work, in one run', async () => {
  const files = scratch();
  files.write('plugin.js', 'exports.make = 1');
  const config = configure(files, [
    section('rpcinterface:x', { 'supervisor.rpcinterface_factory': 'python_rpc:make' }),
    section('rpcinterface:y', { 'supervisor.rpcinterface_factory': './plugin.js:make' }),
    section('ctlplugin:x', { 'supervisor.ctl_factory': 'python_ctl:make' }),
    section('ctlplugin:y', { 'supervisor.ctl_factory': 'supervisor.supervisorctl:DefaultControllerPlugin' }),
    section('supervisorctl', { color: 'blue' }),
    section('eventlistener:l', { command: 'cat', events: 'TICK', result_handler: 'python_handler:handle' }),
    program('a', 'no-command', { max_memory: 'lots', pre_stop_hook: 'no-hook', depends_on: 'manual, gone' }),
    program('manual', 'true', { autostart: false, envFiles: '@DIR@/no.env', stdin_file: '@DIR@/no-input' }),
    program('z', 'true', { directory: '@DIR@/no-folder' }),
  ]);
  const { code, stderr } = await supervisord('--check', '-c', config);
  expect(code).toBe(2);
  const patterns = [
    ...[/^Error: .*'lots'/, /^Error: python_rpc:/, /^Error: .*make is not a function/, /^Error: python_handler:/],
    ...[/^Warning: .*group gone/, /^Warning: supervisorctl: color /, /^Warning: supervisorctl: python_ctl:/],
    ...[/^Warning: .*no-command/, /^Warning: .*pre_stop_hook.*no-hook/, /^Warning: .*starts manual/],
    ...[
      /^Warning: .*no\.env/,
      /^Warning: .*no-input/,
      /^Warning: .*no-folder is not a directory/,
      /^4 problems found$/,
    ],
  ];
  expect(stderr.match(/^\S.*/gm)).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
});

test('a plug-in of supervisorctl that cannot load does not fail --check', async () => {
  const config = configure(scratch(), [section('ctlplugin:x', { 'supervisor.ctl_factory': 'python_ctl:make' })]);
  const report = expect.stringMatching(/python_ctl[^]*\[ctlplugin:x\] at .*:\d+\n.* is valid/);
  expect(await supervisord('--check', '-c', config)).toMatchObject({ code: 0, stdout: report });
});

test('--print-config shows the effect of flags, and no password', async () => {
  const sections = [program('a'), program('b', 'true', { autoreload: true })];
  const config = configure(scratch(), sections, { server: { username: 'u', password: 'hunter2' } });
  const { stdout } = await supervisord('--print-config', '--autoreload', 'a', '-c', config);
  const reloading = JSON.parse(stdout).groups.map(({ programs }) => Boolean(programs[0].processes[0].autoreload));
  expect(reloading).toEqual([true, false]);
  expect(stdout).not.toContain('hunter2');
});

test('the flags that choose among programs outlast a reread', async () => {
  const sections = [program('a', 'sleep 600', { autostart: false, exclude: true }), program('b'), program('c')];
  const args = ['--include', 'a', '--launch', 'a', '--nolaunch', 'b', '--exclude', 'c'];
  const daemon = await startDaemon(sections, { args });
  expect(await daemon.call('getAllProcessInfo')).toMatchObject([{ statename: 'RUNNING' }, { statename: 'STOPPED' }]);
  expect(await daemon.call('reloadConfig')).toEqual([[[], [], []]]);
});

test('--daemonize wins over nodaemon', async () => {
  const files = scratch();
  const config = configure(files, [], { supervisord: { nodaemon: true } });
  expect(await supervisord('--daemonize', '-c', config)).toMatchObject({ code: 0 });
  const pid = await until(() => control(files).call('getPID'));
  onCleanup(() => killTree(pid));
  expect(isAlive(pid)).toBe(true);
});
