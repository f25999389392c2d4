import { join } from 'node:path';
import { promisify } from 'node:util';
import npmSupervisord from 'supervisord';
import { inetServer } from '../support/console';
import { freePort, program, run, section, startDaemon } from '../support/daemon';
import { scratch } from '../support/scratch';
import { until } from '../support/until';

const PYTHON = '/usr/bin/python3';
const LOGIN = { username: 'me', password: 'secret' };
const IDLE = program('a', 'sleep 600', { autostart: false, stdout_logfile: '@DIR@/out' });
const fixture = (name) => join(__dirname, 'fixtures', name);

it("serves Python's xmlrpc.client, MultiCall included", async () => {
  const port = await freePort();
  await startDaemon([inetServer(port, LOGIN), IDLE], { supervisord: { multicall_wrap: true } });
  const { stdout, stderr } = await run(PYTHON, [fixture('client.py'), `http://me:secret@127.0.0.1:${port}/RPC2`])
    .finished;
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual({
    state: { statecode: 1, statename: 'RUNNING' },
    signature: ['int'],
    started: true,
    processes: [['a', 'RUNNING']],
    fault: [10, 'BAD_NAME: nothing'],
  });
});

it('lets a listener on supervisor.childutils restart a program', async () => {
  const listener = section('eventlistener:restarter', {
    command: `${PYTHON} ${fixture('restarter.py')}`,
    events: 'PROCESS_STATE_EXITED',
  });
  const d = await startDaemon([listener, program('a', 'sleep 600', { autorestart: false })]);
  const pids = new Set();
  while (pids.size < 3) {
    const { pid } = await until(async () => {
      const info = await d.reaches('a', 'RUNNING');
      return !pids.has(info.pid) && info;
    }, 'a new process');
    if (pids.add(pid).size < 3) process.kill(pid, 'SIGKILL');
  }
  await d.logged(/(exited: a \(terminated by SIGKILL.*){2}/s);
});

it('serves a Java program on aXMLRPC', async () => {
  const port = await freePort();
  const files = scratch();
  files.write('out', 'a <b> & ]]>');
  await startDaemon([inetServer(port, LOGIN), IDLE], { files });
  const classPath = '/usr/share/java/axmlrpc.jar';
  const result = await run('java', ['-cp', classPath, fixture('Client.java'), `http://127.0.0.1:${port}/RPC2`])
    .finished;
  expect(result).toMatchObject({ code: 0, stdout: 'true\na 20\na <b> & ]]>\nfault 10\n' });
});

it("serves npm's supervisord", async () => {
  const port = await freePort();
  const d = await startDaemon([inetServer(port, LOGIN), IDLE]);
  const call = (url, method, ...params) => {
    const client = npmSupervisord.connect(url);
    return promisify(client[method]).call(client, ...params);
  };
  expect(await call(`http://me:secret@127.0.0.1:${port}`, 'startProcess', 'a')).toBe(true);
  expect(await call(d.client.url, 'getAllProcessInfo')).toMatchObject([
    { name: 'a', state: 20, pid: expect.any(Number) },
  ]);
  await expect(call(d.client.url, 'stopProcess', 'nothing')).rejects.toMatchObject({ faultCode: 10 });
});

it.each(['unix', 'http'])("feeds node_exporter's supervisord collector over %s", async (scheme) => {
  const [port, metricsPort] = [await freePort(), await freePort()];
  const d = await startDaemon([inetServer(port), IDLE, program('up')]);
  await d.reaches('up', 'RUNNING');
  run('prometheus-node-exporter', [
    `--web.listen-address=127.0.0.1:${metricsPort}`,
    '--collector.disable-defaults',
    '--collector.supervisord',
    `--collector.supervisord.url=${scheme === 'unix' ? d.client.url : `http://127.0.0.1:${port}/RPC2`}`,
  ]);
  const metrics = await until(async () => (await fetch(`http://127.0.0.1:${metricsPort}/metrics`)).text());
  expect(metrics).toContain('node_supervisord_up{group="up",name="up"} 1');
  expect(metrics).toContain('node_supervisord_state{group="up",name="up"} 20');
  expect(metrics).toContain('node_supervisord_up{group="a",name="a"} 0');
});
