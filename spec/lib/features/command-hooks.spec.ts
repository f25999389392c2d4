import { isAlive, program, startDaemon, testAsRoot } from '../../support/daemon';
import { keep, succession } from '../../support/handover';
import { until } from '../../support/until';
import { gate, lines, service, sh } from './support';

const note = (text) => sh(`sleep 0.1; echo ${text} >> order`);

test('each runs in its place, and stop and shutdown wait for the last', async () => {
  const hooks = {
    pre_start_hook: note('pre_start'),
    pre_stop_hook: note('pre_stop $SUPERVISOR_PROCESS_PID'),
    post_stop_hook: note('post_stop'),
  };
  const daemon = await startDaemon([program('a', service('a'), hooks)]);
  await daemon.logged('start a', 'order');
  const { pid } = await daemon.info('a');
  await daemon.call('stopProcess', 'a');
  expect(lines(daemon.read('order'))).toEqual(['pre_start', 'start a', `pre_stop ${pid}`, 'stop a', 'post_stop']);
  await daemon.call('startProcess', 'a');
  await daemon.call('shutdown');
  await daemon.exited;
  expect(daemon.read('order').match(/post_stop/g)).toHaveLength(2);
});

test('post_stop_hook follows a crash too, and ends before the next start', async () => {
  const options = { post_stop_hook: note('post_stop'), restartpause: 0.01 };
  const daemon = await startDaemon([program('a', sh('echo run >> order; exit 1'), options)]);
  await until(() => lines(daemon.read('order')).length >= 4);
  expect(lines(daemon.read('order')).slice(0, 4)).toEqual(['run', 'post_stop', 'run', 'post_stop']);
});

test('a failing pre_start_hook is a failed start, and its output is logged', async () => {
  const options = { pre_start_hook: sh('echo disk full >&2; exit 4'), post_stop_hook: note('post'), startretries: 0 };
  const daemon = await startDaemon([program('a', 'sleep 600', options)]);
  expect((await daemon.reaches('a', 'FATAL')).description).toBe('pre_start_hook failed: exit status 4');
  await daemon.logged('WARN pre_start_hook of a: disk full');
  await daemon.call('shutdown');
  await daemon.exited;
  expect(daemon.read('order')).toBe('');
});

test('a hook that floods and hangs is killed with its children, and the stop goes on', async () => {
  const options = { pre_stop_hook: sh('sleep 600 & echo $! > pid; yes flooding-the-log'), pre_stop_hook_timeout: 1.5 };
  const daemon = await startDaemon([program('a', 'sleep 600', options)]);
  await daemon.call('stopProcess', 'a');
  const log = await daemon.logged('stopping a regardless: pre_stop_hook failed: timed out after 1.5 s');
  expect(log.length).toBeLessThan(50_000);
  await until(() => !isAlive(Number(daemon.read('pid'))));
});

testAsRoot("a hook has the program's user, directory and environment", async () => {
  const keys = { user: 'nobody', directory: '/usr', environment: 'A="b"' };
  const pre_start_hook = `sh -c 'echo $(id -un) $PWD $A $SUPERVISOR_PROCESS_NAME'`;
  const daemon = await startDaemon([program('a', 'sleep 600', { ...keys, pre_start_hook })]);
  await daemon.logged('INFO pre_start_hook of a: nobody /usr b a');
});

test.each(['stopProcess', 'stopProcessGroup'])('%s after a crash waits for post_stop_hook', async (method) => {
  const daemon = await startDaemon([
    program('a', 'sleep 600', { post_stop_hook: sh(`${gate('go')}; echo done > hook`) }),
  ]);
  process.kill((await daemon.reaches('a', 'RUNNING')).pid, 'SIGKILL');
  await daemon.reaches('a', 'STARTING');
  const stopped = daemon.call(method, 'a').then(() => daemon.read('hook'));
  await daemon.reaches('a', 'STOPPED');
  daemon.write('go', '');
  expect(await stopped).toBe('done\n');
});

test('a stop of what has ended for good waits for post_stop_hook too', async () => {
  const keys = { autorestart: false, post_stop_hook: sh(`${gate('go')}; echo done > hook`) };
  const daemon = await startDaemon([program('a', 'true', keys)]);
  await daemon.reaches('a', 'EXITED');
  const refused = daemon.call('stopProcess', 'a').catch(({ message }) => [message, daemon.read('hook')]);
  await daemon.info('a');
  daemon.write('go', '');
  expect(await refused).toEqual(['NOT_RUNNING: a', 'done\n']);
});

test('the stop hooks run for a process of the last daemon that is not adopted', async () => {
  const { start } = succession();
  const keys = { pre_stop_hook: note('pre $V'), post_stop_hook: note('post $V') };
  await keep(await start([program('a', 'sleep 600', { ...keys, environment: 'V=old' })]));
  const daemon = await start([program('a', service('new'))]);
  expect(lines(await daemon.logged('start new', 'order'))).toEqual(['pre old', 'post old', 'start new']);
});

test.each([
  ['leaves the process to the signal', ''],
  ['ends the process itself', `kill $SUPERVISOR_PROCESS_PID; ${gate('never')}`],
])('a ready_timeout runs a pre_stop_hook that %s', async (_, rest) => {
  const keys = {
    ready_check: 'false',
    ready_timeout: 0.1,
    startretries: 0,
    pre_stop_hook: sh(`echo ran > hook; ${rest}`),
  };
  const daemon = await startDaemon([program('a', 'sleep 600', keys)]);
  expect((await daemon.reaches('a', 'FATAL')).spawnerr).toContain('ready_check did not pass');
  expect(daemon.read('hook')).toBe('ran\n');
});
