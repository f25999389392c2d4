import { setTimeout as sleep } from 'node:timers/promises';
import { program, section, startDaemon } from '../../../support/daemon';
import { scratch } from '../../../support/scratch';
import { until } from '../../../support/until';
import { gate, sh } from '../support';

/** Again and again, since nothing tells when the watch is in place. */
function touchUntilReload(daemon, file, name) {
  return until(async () => {
    daemon.write(file, String(performance.now()));
    await sleep(600);
    return daemon.read('supervisord.log').includes(`restarting ${name}: ${daemon.path(file)} has changed`);
  });
}

test('restarts for files that fit the patterns, at any depth, and leaves stopped processes alone', async () => {
  const files = scratch();
  files.write('app/main.py', '');
  const watching = { autoreload: true, directory: '@DIR@/app', autoreload_patterns: '*.py' };
  const daemon = await startDaemon(
    [
      program('a', 'sleep 600', watching),
      program('stopped', 'sleep 600', { ...watching, autostart: false }),
      program('text', 'sleep 600', { ...watching, autoreload_patterns: '*.txt' }),
    ],
    { files },
  );
  const { pid } = await daemon.reaches('a', 'RUNNING');
  await touchUntilReload(daemon, 'app/new/deep/x.py', 'a');
  expect((await daemon.reaches('a', 'RUNNING')).pid).not.toBe(pid);
  for (const ignored of ['app/.hidden.py', 'app/node_modules/y.py', 'outside.py']) files.write(ignored, '');
  await touchUntilReload(daemon, 'app/notes.txt', 'text');
  const causes = daemon.read('supervisord.log').match(/restarting .*/g);
  expect(causes.filter((line) => !/ a: .*x\.py| text: .*notes\.txt/.test(line))).toEqual([]);
});

test("gives a FATAL program another try, and takes no notice of the daemon's own files", async () => {
  const options = { autoreload: true, stdout_logfile: '@DIR@/out', startretries: 0, ready_check: 'log:mended' };
  const daemon = await startDaemon([program('a', sh('echo hello; cat fix && echo mended && exec sleep 600'), options)]);
  await daemon.reaches('a', 'FATAL');
  await touchUntilReload(daemon, 'fix', 'a');
  await daemon.reaches('a', 'RUNNING');
  await sleep(700);
  expect(daemon.read('supervisord.log')).not.toMatch(/restarting a: (?!.*fix has)/);
});

test('restarts nothing between the stop of a group and its removal', async () => {
  const watching = { autoreload: true, autoreload_patterns: 'fix' };
  const daemon = await startDaemon([
    program('slow', 'sleep 600', { pre_stop_hook: sh(gate('go')), pre_stop_hook_timeout: 600 }),
    program('failed', sh('test -e fix && exec sleep 600'), { ...watching, startsecs: 600, startretries: 0 }),
    section('group:g', { programs: 'slow,failed' }),
    program('witness', 'sleep 600', watching),
  ]);
  await daemon.reaches('g:failed', 'FATAL');
  const stopping = daemon.call('stopProcessGroup', 'g');
  await daemon.reaches('g:slow', 'STOPPING');
  await touchUntilReload(daemon, 'fix', 'witness');
  expect(await daemon.info('g:failed')).toMatchObject({ statename: 'FATAL' });
  daemon.write('go', '');
  await stopping;
  // No removal follows, so the edit takes effect after all.
  await daemon.reaches('g:failed', 'STARTING');
});
