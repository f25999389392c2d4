import { freePort, program, run, section } from '../support/daemon';
import { until } from '../support/until';
import { startWebDaemon } from '../support/web';

const PROGRAMS = [
  program('web', 'sleep 600', { process_name: 'a"b\\cé' }),
  program('idle', 'sleep 600', { autostart: false }),
  section('eventlistener:deaf', { command: 'sleep 600', events: 'EVENT', startsecs: 0 }),
];

it('passes promtool', async () => {
  const { get } = await startWebDaemon(PROGRAMS);
  const promtool = run('promtool', ['check', 'metrics'], { stdio: 'pipe' });
  promtool.child.stdin.end(await (await get('/metrics')).text());
  expect(await promtool.finished).toEqual({ code: 0, stdout: '', stderr: '' });
});

it('has the very series that node_exporter makes of the same daemon', async () => {
  const [daemon, port] = [await startWebDaemon(PROGRAMS), await freePort()];
  await daemon.reaches('deaf', 'RUNNING');
  run('prometheus-node-exporter', [
    `--web.listen-address=127.0.0.1:${port}`,
    '--collector.disable-defaults',
    '--collector.supervisord',
    `--collector.supervisord.url=${daemon.url}/RPC2`,
  ]);
  const series = async (url) =>
    [...(await (await fetch(`${url}/metrics`)).text()).matchAll(/^(node_supervisord_.*) (\S+)$/gm)]
      .map(([, name, value]) => `${name} ${Number(value)}`)
      .sort();
  const theirs = await until(() => series(`http://127.0.0.1:${port}`));
  expect(theirs).toHaveLength(11);
  expect(await series(daemon.url)).toEqual(theirs);
});
