import { existsSync } from 'node:fs';
import { bin, configure, control, isAlive, killTree, program, run, startDaemon } from '../../support/daemon';
import { onCleanup, scratch } from '../../support/scratch';
import { until } from '../../support/until';

const supervisord = (...args) => run(bin('supervisord'), args).finished;

test('--check lists every problem with its line, and starts nothing', async () => {
  const files = scratch();
  const bad = files.write('bad.conf', '[supervisord]\n[program:a]\ncommand=x\nstartsecs=soon\ndepends_on=a\n');
  const { code, stdout, stderr } = await supervisord('--check', '-c', bad);
  expect(code).toBe(2);
  expect(stdout + stderr).toMatch(/bad.conf:4[^]*cycle: a -> a[^]*bad.conf:5[^]*2 problems found/);
  const good = configure(files, [program('a', 'touch @DIR@/ran')]);
  expect(await supervisord('--check', '-c', good)).toMatchObject({ code: 0 });
  expect(['ran', 'supervisord.log', 'supervisor.sock'].filter((name) => existsSync(files.path(name)))).toEqual([]);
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
