import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { packagePath } from '../../lib/os/installation';
import { SupervisorClient } from '../../rpc/client/client';
import { section } from '../support/config';
import { freePort, until, type Workspace } from '../support/workspace';

/** Every instance has all of these in its config, and each process runs on one instance. */
export const PROCESSES = 20;

const RULES = `<root><application name="app"><start_sequence>1</start_sequence><programs><program pattern="p">
  <start_sequence>1</start_sequence><expected_loading>1</expected_loading>
  <running_failure_strategy>RESTART_PROCESS</running_failure_strategy>
</program></programs></application></root>`;

export interface EtcdMember {
  readonly port: number;
  readonly child: ChildProcess;
}

export interface RunningInstance {
  readonly identifier: string;
  readonly child: ChildProcess;
  readonly ask: <Result>(method: string, ...params: string[]) => Promise<Result>;
  /** TCP payload between it and etcd, so far. */
  readonly bytes: { sent: number; received: number };
}

const urlOf = (port: number) => `http://127.0.0.1:${port}`;

async function freePorts(count: number): Promise<number[]> {
  const ports = new Set<number>();
  while (ports.size < count) ports.add(await freePort());
  return [...ports];
}

export async function isLeader({ port }: EtcdMember): Promise<boolean> {
  const response = await fetch(`${urlOf(port)}/v3/maintenance/status`, { method: 'POST', body: '{}' });
  const { header, leader } = (await response.json()) as { header: { member_id: string }; leader: string };
  return header.member_id === leader;
}

export async function startEtcd(workspace: Workspace): Promise<EtcdMember[]> {
  const ports = await freePorts(6);
  const peers = ports.splice(3).map(urlOf);
  const members = ports.map((port, index) => {
    const flags = Object.entries({
      name: `m${index}`,
      'listen-client-urls': urlOf(port),
      'advertise-client-urls': urlOf(port),
      'listen-peer-urls': peers[index],
      'initial-advertise-peer-urls': peers[index],
      'initial-cluster': peers.map((url, number) => `m${number}=${url}`).join(','),
      logger: 'zap',
      'log-outputs': `m${index}.log`,
    }).map(([key, value]) => `--${key}=${value ?? ''}`);
    return { port, child: workspace.spawn('etcd', flags) };
  });
  await until(async () => (await Promise.all(members.map(isLeader))).includes(true), 'etcd to elect a leader', 100);
  return members;
}

/** Gives the URL of a relay to the port, which adds what passes through it to `bytes`. */
async function startCountingRelay(
  workspace: Workspace,
  port: number,
  bytes: RunningInstance['bytes'],
): Promise<string> {
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port, host: '127.0.0.1', noDelay: true });
    near.on('data', ({ length }: Buffer) => (bytes.sent += length)).on('error', () => far.destroy());
    far.on('data', ({ length }: Buffer) => (bytes.received += length)).on('error', () => near.destroy());
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  workspace.onClose(() => server.close());
  return urlOf((server.address() as AddressInfo).port);
}

/** Resolves once all processes run. Each notes its start in the file `starts`. */
export async function startInstances(
  workspace: Workspace,
  etcd: EtcdMember[],
  count: number,
): Promise<RunningInstance[]> {
  const identifiers = (await freePorts(count)).map((port) => `127.0.0.1:${port}`);
  const rules = workspace.write('rules.xml', RULES);
  const start = async (identifier: string, index: number): Promise<RunningInstance> => {
    const bytes = { sent: 0, received: 0 };
    const endpoints = await Promise.all(etcd.map(({ port }) => startCountingRelay(workspace, port, bytes)));
    const places = { logfile: '%(here)s/log', pidfile: '%(here)s/pid', childlogdir: '%(here)s' };
    const config = [
      section('supervisord', { nodaemon: true, silent: true, ...places }),
      section('inet_http_server', { port: identifier }),
      section('supvisors', {
        supvisors_list: identifiers.join(),
        etcd_endpoints: endpoints.join(),
        rules_files: rules,
        auto_fence: true,
        synchro_options: 'STRICT',
        starting_strategy: 'LESS_LOADED',
      }),
      section('program:app', {
        command: `sh -c 'echo $SUPERVISOR_PROCESS_NAME >> ${workspace.path('starts')}; exec sleep 9999'`,
        process_name: 'p%(process_num)d',
        numprocs: PROCESSES,
        startsecs: 0,
      }),
    ];
    mkdirSync(workspace.path(`i${index}`));
    const file = workspace.write(`i${index}/supervisord.conf`, config.join('\n'));
    const child = workspace.spawn(packagePath('bin/supervisord'), ['-c', file]);
    const client = new SupervisorClient({ url: `http://${identifier}` });
    workspace.onClose(() => client.close());
    const ask: RunningInstance['ask'] = (method, ...params) => client.call(`supvisors.${method}`, ...params);
    return { identifier, child, bytes, ask };
  };
  const instances = await Promise.all(identifiers.map(start));
  for (const { ask } of instances) {
    const state = () => ask<{ fsm_statename: string }>('get_supvisors_state');
    await until(async () => (await state()).fsm_statename === 'OPERATION', 'the cluster to start', 200);
  }
  return instances;
}
