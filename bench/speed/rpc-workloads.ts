// Workloads that need Supervisor's interfaces, so pm2 is left out.
import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { SupervisorClient } from '../../rpc/client/client';
import { section } from '../support/config';
import { freePort, until, type Workspace } from '../support/workspace';
import { milliseconds, percentile, programs, repeat, type Samples } from './measure';
import type { Program, SupervisorLike } from './subjects';

const EVENTS = 5000;
const LINE = `${'a line of ordinary length, '.repeat(3).padEnd(99, '.')}\n`;

async function launch(subject: SupervisorLike, workspace: Workspace, wanted: Program[], sections: string[] = []) {
  const port = await freePort();
  const server = section('inet_http_server', { port: `127.0.0.1:${port}` });
  const daemon = subject.prepare(workspace, wanted, [server, ...sections])();
  await daemon.allRunning();
  return { client: daemon.client, url: `http://127.0.0.1:${port}/RPC2` };
}

async function requestRate(workspace: Workspace, url: string, method: string): Promise<number> {
  const body = `<?xml version='1.0'?>\\n<methodCall>\\n<methodName>supervisor.${method}</methodName>\\n<params>\\n</params>\\n</methodCall>\\n`;
  const script = workspace.write(
    'call.lua',
    `wrk.method="POST" wrk.headers["Content-Type"]="text/xml" wrk.body="${body}"`,
  );
  const { stdout } = await promisify(execFile)('wrk', ['-t1', '-c4', '-d4s', '--timeout', '10s', '-s', script, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`wrk met errors:\n${stdout}`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)?.[1]);
}

export async function smallCalls(subject: SupervisorLike, workspace: Workspace): Promise<Samples> {
  const { client, url } = await launch(subject, workspace, programs(1));
  const cycle = await repeat(50, async () => {
    // Supervisor loses a signal that comes between its fork and the exec, and would wait out stopwaitsecs.
    await sleep(50);
    return milliseconds(() => client.stopProcess('p0').then(() => client.startProcess('p0')));
  });
  return { cycle: [percentile(cycle, 0.5)], getState: [await requestRate(workspace, url, 'getState')] };
}

export async function largeCalls(subject: SupervisorLike, workspace: Workspace): Promise<Samples> {
  const { url } = await launch(subject, workspace, programs(500));
  return { allInfo: [await requestRate(workspace, url, 'getAllProcessInfo')] };
}

export async function logThroughput(subject: SupervisorLike, workspace: Workspace): Promise<Samples> {
  const [megabytes, copies] = [50, 40];
  const input = workspace.write('input', Buffer.alloc(megabytes * 1e6, LINE));
  const keys = { autostart: false, autorestart: false, stdout_logfile: '%(here)s/out.log' };
  const { client } = await launch(subject, workspace, programs(1, ['cat', ...Array<string>(copies).fill(input)], keys));
  const elapsed = await milliseconds(async () => {
    await client.startProcess('p0');
    await until(async () => (await client.getProcessInfo('p0')).statename === 'EXITED', 'the output to end', 20);
    await client.readProcessStdoutLog('p0', -1, 0);
  });
  return { throughput: [(megabytes * copies * 1000) / elapsed] };
}

const LISTENER = `
import sys
from supervisor.childutils import listener
for count in range(1, 10**9):
    listener.wait()
    listener.ok()
    if count == ${EVENTS}: print('done', file=open(sys.argv[1], 'w'), flush=True)
`;

export async function eventRate(subject: SupervisorLike, workspace: Workspace): Promise<Samples> {
  const rings = workspace.doorbell('bell');
  const command = `/usr/bin/python3 ${workspace.write('listener.py', LISTENER)} ${workspace.path('bell')}`;
  const pool = section('eventlistener:ear', {
    command,
    events: 'REMOTE_COMMUNICATION',
    buffer_size: EVENTS,
    startsecs: 0,
  });
  const { client, url } = await launch(subject, workspace, [], [pool]);
  await until(() => client.readProcessStdoutLog('ear', 0, 0), 'the listener to be READY');
  // Encoded beforehand, so that the client's speed does not count.
  const call =
    '<value><struct><member><name>methodName</name><value><string>supervisor.sendRemoteCommEvent</string></value></member>' +
    '<member><name>params</name><value><array><data><value><string>bench</string></value>' +
    '<value><string>some data</string></value></data></array></value></member></struct></value>';
  const calls = `<value><array><data>${call.repeat(EVENTS)}</data></array></value>`;
  const body = `<methodCall><methodName>system.multicall</methodName><params><param>${calls}</param></params></methodCall>`;
  const post = (text: string) => fetch(url, { method: 'POST', body: text }).then((response) => response.arrayBuffer());
  await post('<methodCall><methodName>supervisor.getState</methodName></methodCall>');
  return { events: [(EVENTS * 1000) / (await milliseconds(() => Promise.all([post(body), rings()])))] };
}

async function slowestCalls(client: SupervisorClient, during: Promise<unknown>): Promise<number[]> {
  const over = new AbortController();
  const finished = during.finally(() => over.abort());
  const latencies = [];
  do {
    latencies.push(await milliseconds(() => client.getState()));
    await sleep(2);
  } while (!over.signal.aborted);
  await finished;
  return [percentile(latencies, 0.99)];
}

export async function latencyInFlood(subject: SupervisorLike, workspace: Workspace): Promise<Samples> {
  const keys = { stdout_logfile_maxbytes: '10MB', stdout_logfile_backups: 1 };
  const { client } = await launch(subject, workspace, programs(50, ['yes', LINE.trim()], keys));
  await sleep(1000);
  return { floodLatency: await slowestCalls(client, sleep(6000)) };
}

export async function latencyInStart(subject: SupervisorLike, workspace: Workspace): Promise<Samples> {
  const { client } = await launch(subject, workspace, programs(500, undefined, { autostart: false }));
  return { startLatency: await slowestCalls(client, client.startAllProcesses()) };
}
