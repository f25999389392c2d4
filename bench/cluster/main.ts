// Measures failover time and etcd traffic on loopback. Arguments choose among `failover` and `traffic`.
import { readFileSync } from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ProcessStruct } from '../../lib/features/cluster/view/structs';
import { inWorkspace, residentMegabytes, until, type Workspace } from '../support/workspace';
import { isLeader, PROCESSES, startEtcd, startInstances, type RunningInstance } from './local-cluster';

const ROUNDS = 5;
const IDLE_SECONDS = 20;
const RESTARTS = 20;
const VICTIMS = ['a worker', 'the master', "the master and etcd's leader"] as const;

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Seconds from the kill until the last of the victim's processes has started elsewhere. */
async function failover(workspace: Workspace, victims: (typeof VICTIMS)[number]): Promise<number> {
  const etcd = await startEtcd(workspace);
  const instances = await startInstances(workspace, etcd, 3);
  const master = await instances[0]?.ask<string>('get_master_identifier');
  const victim = instances.find(({ identifier }) => (identifier === master) === (victims !== 'a worker'));
  if (!victim) throw new Error('the cluster has no master');
  const processes = await victim.ask<ProcessStruct[]>('get_all_process_info');
  const lost = processes.filter(({ identifiers }) => identifiers.includes(victim.identifier));
  if (lost.length === 0) throw new Error('the victim runs nothing');
  const leads = await Promise.all(etcd.map(isLeader));
  const starts = () => readFileSync(workspace.path('starts'), 'utf8').split('\n').length;
  // So that the kill falls at any point between two renewals of the lease.
  await sleep(1000 + Math.random() * 1000);
  const [before, killedAt] = [starts(), performance.now()];
  victim.child.kill('SIGKILL');
  if (victims.includes('etcd')) etcd[leads.indexOf(true)]?.child.kill('SIGKILL');
  await until(() => starts() >= before + lost.length, 'the failover');
  return (performance.now() - killedAt) / 1000;
}

async function traffic(workspace: Workspace, count: number): Promise<Record<string, number>> {
  const instances = await startInstances(workspace, await startEtcd(workspace), count);
  const perInstance = (direction: keyof RunningInstance['bytes']) =>
    mean(instances.map(({ bytes }) => bytes[direction]));
  const during = async (work: () => Promise<unknown>) => {
    const [sent, received, began] = [perInstance('sent'), perInstance('received'), performance.now()];
    await work();
    const seconds = (performance.now() - began) / 1000;
    return { sent: perInstance('sent') - sent, received: perInstance('received') - received, seconds };
  };
  const startUp = perInstance('received');
  await sleep(2000);
  const idle = await during(() => sleep(IDLE_SECONDS * 1000));
  const busy = await during(async () => {
    for (let done = 0; done < RESTARTS; done++) {
      await instances[0]?.ask('restart_process', 'LESS_LOADED', `app:p${done % PROCESSES}`);
    }
    await sleep(1000);
  });
  return {
    'idle, bytes sent a second': idle.sent / idle.seconds,
    'idle, bytes received a second': idle.received / idle.seconds,
    'one restart anywhere, bytes received': (busy.received - (idle.received / idle.seconds) * busy.seconds) / RESTARTS,
    'start-up, KB received': startUp / 1000,
    'resident MB': mean(instances.map(({ child }) => residentMegabytes(child.pid ?? 0))),
  };
}

async function main(parts: string[]): Promise<void> {
  const wanted = (part: string) => parts.length === 0 || parts.includes(part);
  console.log(`${cpus().length} x ${cpus()[0]?.model ?? ''}, Node ${process.versions.node}, load ${loadavg()[0] ?? 0}`);
  for (const victims of wanted('failover') ? VICTIMS : []) {
    const times: number[] = [];
    for (let round = 0; round < ROUNDS; round++) times.push(await inWorkspace((place) => failover(place, victims)));
    const shown = times.sort((a, b) => a - b).map((seconds) => seconds.toFixed(1));
    console.log(`Failover after killing ${victims}: ${shown.join(', ')} s`);
  }
  for (const count of wanted('traffic') ? [3, 20] : []) {
    console.log(`Per instance, with ${count} instances that each know ${PROCESSES} processes:`);
    const figures = await inWorkspace((place) => traffic(place, count));
    for (const [name, value] of Object.entries(figures)) console.log(`  ${name}: ${Math.round(value)}`);
  }
}

void main(process.argv.slice(2));
