import { rmSync } from 'node:fs';
import { program, section } from '../../support/daemon';
import { until } from '../../support/until';
import { startWebDaemon } from '../../support/web';

async function scrape(daemon) {
  const lines = (await (await daemon.get('/metrics')).text()).split('\n').filter((line) => /^\w/.test(line));
  return Object.fromEntries(lines.map((line) => [line.replace(/ \S+$/, ''), Number(line.split(' ').at(-1))]));
}

test('metrics tell of states, restarts, usage, output and events', async () => {
  const daemon = await startWebDaemon([
    program('web', 'sh -c "echo hello; while :; do :; done"'),
    program('job', 'sh -c "sleep 0.1; exit 3"', { autorestart: false }),
    section('eventlistener:deaf', { command: 'sleep 600', events: 'REMOTE_COMMUNICATION', buffer_size: 2 }),
  ]);
  await daemon.reaches('job', 'EXITED');
  await daemon.call('startProcess', 'job');
  await daemon.reaches('job', 'EXITED');
  for (let count = 0; count < 5; count++) await daemon.call('sendRemoteCommEvent', 'a', 'b');
  const [web, job] = ['{group="web",name="web"}', '{group="job",name="job"}'];
  await until(async () => (await scrape(daemon))[`supervisord_process_cpu_seconds_total${web}`] > 0.05);
  const metrics = await scrape(daemon);
  expect(metrics).toMatchObject({
    [`node_supervisord_up${web}`]: 1,
    [`node_supervisord_up${job}`]: 0,
    [`node_supervisord_state${job}`]: 100,
    [`node_supervisord_exit_status${job}`]: 3,
    [`node_supervisord_start_time_seconds${web}`]: (await daemon.info('web')).start,
    [`supervisord_process_restarts_total${job}`]: 1,
    [`supervisord_process_healthy${web}`]: 1,
    [`supervisord_process_healthy${job}`]: 0,
    'supervisord_process_log_bytes_total{group="web",name="web",channel="stdout"}': 6,
    'supervisord_listener_queued_events{group="deaf"}': 2,
    'supervisord_listener_dropped_events_total{group="deaf"}': 3,
  });
  expect(metrics[`node_supervisord_start_time_seconds${job}`]).toBeUndefined();
  expect(metrics[`supervisord_process_resident_memory_bytes${web}`]).toBeGreaterThan(100_000);
});

test('a process is not healthy while its liveness check fails', async () => {
  const liveness = {
    liveness_check_script: 'test ! -e @DIR@/ill',
    liveness_check_initial_delay: 0,
    liveness_check_period: 1,
    liveness_check_failure_threshold: 1000,
  };
  const daemon = await startWebDaemon([program('web', 'sleep 600', liveness)]);
  const health = async () => (await scrape(daemon))['supervisord_process_healthy{group="web",name="web"}'];
  daemon.write('ill', '');
  await until(async () => (await health()) === 0);
  expect((await daemon.info('web')).statename).toBe('RUNNING');
  rmSync(daemon.path('ill'));
  await until(async () => (await health()) === 1);
});

test('/healthz fails while a program is FATAL, and /ok.html does not', async () => {
  const daemon = await startWebDaemon([program('bad', 'false', { autostart: false, startsecs: 9, startretries: 0 })]);
  const probe = (path) => daemon.get(path).then(async (response) => [response.status, await response.text()]);
  expect(await probe('/healthz')).toEqual([200, 'OK']);
  await daemon.call('startProcess', 'bad', false);
  await daemon.reaches('bad', 'FATAL');
  expect(await probe('/healthz')).toEqual([503, 'FATAL bad\n']);
  expect(await probe('/ok.html')).toEqual([200, 'OK']);
});
