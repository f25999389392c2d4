import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { COUNTER, expectConsecutive } from '../../support/counter';
import {
  bin,
  configure,
  control,
  isAlive,
  isRoot,
  killTree,
  program,
  run,
  startDaemon,
  testAsRoot,
} from '../../support/daemon';
import { install, upgrade } from '../../support/handover';
import { onCleanup, scratch } from '../../support/scratch';
import { until } from '../../support/until';

const NEW_PID_NAMESPACE = ['--pid', '--fork', '--kill-child', '--mount-proc'];
const canUnshare = isRoot && spawnSync('unshare', [...NEW_PID_NAMESPACE, 'true']).status === 0;

(canUnshare ? test : test.skip)('as PID 1, which goes on reaping orphans', async () => {
  const orphan = `sh -c 'read line; (sleep 0.1 &); exec sleep 600'`;
  const daemon = await startDaemon([program('one', orphan)], { wrapper: ['unshare', ...NEW_PID_NAMESPACE] });
  const { pid } = await daemon.reaches('one', 'RUNNING');
  await upgrade(daemon);
  expect(await daemon.call('getPID')).toBe(1);
  expect((await daemon.info('one')).pid).toBe(pid);
  await daemon.call('sendProcessStdin', 'one', '\n');
  await daemon.logged('reaped unknown pid');
});

test('in the background, in another directory than the one that its config was named from', async () => {
  const files = scratch();
  configure(files, [program('one')], { supervisord: { directory: '/' } });
  await run(bin('supervisord'), ['-c', 'supervisord.conf'], { cwd: files.dir }).exited;
  const pid = Number(files.read('supervisord.pid'));
  onCleanup(() => killTree(pid));
  const daemon = control(files);
  await upgrade(daemon);
  await upgrade(daemon);
  expect(await daemon.call('getPID')).toBe(pid);
  expect(await daemon.call('reloadConfig')).toEqual([[[], [], []]]);
});

testAsRoot('after dropping privileges', async () => {
  const files = scratch();
  chmodSync(files.dir, 0o777);
  const config = configure(files, [program('one')], { supervisord: { user: 'nobody' } });
  const { pid } = run(install(files, 'package'), ['-n', '-c', config], { cwd: files.dir });
  const daemon = control(files);
  const before = await daemon.reaches('one', 'RUNNING');
  await upgrade(daemon);
  expect(readFileSync(`/proc/${pid}/status`, 'utf8')).toMatch(/^Uid:\t65534\t65534\t65534/m);
  expect((await daemon.info('one')).pid).toBe(before.pid);
});

test('a stalled log calls it off, and the reader of a FIFO sees no end when it does happen', async () => {
  const files = scratch();
  execFileSync('mkfifo', [files.path('fifo')]);
  const sections = [
    program('flood', `sh -c 'seq 30000; touch @DIR@/written; exec sleep 600'`, { stdout_logfile: '@DIR@/fifo' }),
  ];
  const daemon = await startDaemon(sections, { files });
  await until(() => existsSync(files.path('written')));
  await expect(daemon.call('extended.upgrade')).rejects.toThrow(`${files.path('fifo')}, which is stalled`);
  const reader = run('cat', [files.path('fifo')]);
  await until(() => reader.stdout.endsWith('\n30000\n'));
  await upgrade(daemon);
  expectConsecutive(reader.stdout);
  expect(isAlive(reader.pid)).toBe(true);
});

test('output to the stdout of the daemon loses nothing', async () => {
  const log = { stdout_logfile: '/dev/stdout', stdout_logfile_maxbytes: 0 };
  const daemon = await startDaemon([program('count', COUNTER, log)], { supervisord: { silent: true } });
  await upgrade(daemon);
  const { length } = daemon.stdout;
  await until(() => daemon.stdout.length > length + 100_000);
  expectConsecutive(daemon.stdout);
});

test('a log on another descriptor that the daemon was given stays open', async () => {
  const log = { stdout_logfile: '/dev/fd/9', stdout_logfile_maxbytes: 0 };
  const wrapper = ['sh', '-c', 'exec "$@" 9>>nine.log', 'sh'];
  const daemon = await startDaemon([program('echo', 'cat', log)], { wrapper });
  await upgrade(daemon);
  await upgrade(daemon);
  await daemon.call('sendProcessStdin', 'echo', 'still here');
  expect(await daemon.logged('here', 'nine.log')).toBe('still here');
});

test('what scale and disable did stays in effect', async () => {
  const daemon = await startDaemon([program('web', 'sleep 600', { process_name: '%(process_num)d' }), program('off')]);
  await daemon.ctl('scale', 'web', '3');
  await daemon.ctl('disable', 'off');
  const pids = async () => (await daemon.call('getAllProcessInfo')).map(({ pid }) => pid);
  const before = await pids();
  await upgrade(daemon);
  expect(before).toHaveLength(4);
  expect(await pids()).toEqual(before);
  await expect(daemon.call('startProcess', 'off')).rejects.toThrow('disabled');
  await daemon.ctl('scale', 'web', '2');
  expect(await pids()).toEqual(before.slice(0, 3));
});

test('a hook that is running gets to finish, once, and a start that is not yet ready goes on', async () => {
  const daemon = await startDaemon([
    program('hooked', 'sleep 600', { pre_start_hook: `sh -c 'sleep 2; echo ran >> @DIR@/hook'` }),
    program('slow', 'sleep 600', { ready_check: 'test -e @DIR@/ready', ready_timeout: 120 }),
    program('after', 'sleep 600', { depends_on: 'slow' }),
  ]);
  const { pid } = await daemon.info('slow');
  const waiting = daemon.ctl('wait', 'after');
  await upgrade(daemon);
  expect(await daemon.info('slow')).toMatchObject({ statename: 'STARTING', pid });
  daemon.write('ready', '');
  expect(await waiting).toMatchObject({ code: 0 });
  await daemon.reaches('hooked', 'RUNNING');
  expect(daemon.read('hook')).toBe('ran\n');
});
