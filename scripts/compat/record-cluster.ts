// Records every write that a cluster makes to etcd, while it is led through each kind of task and order.
import { join } from 'node:path';
import { Etcd3 } from 'etcd3';
import { startPair } from '../../spec/compat/scenarios/cluster';
import { onCleanup } from '../../spec/support/scratch';
import { until } from '../../spec/support/until';
import type { Save } from './record-daemon';

type Pair = Awaited<ReturnType<typeof startPair>>;

/** A line of JSON for each write since etcd began. A deletion has no value. */
async function history({ etcd }: Pair): Promise<string> {
  const client = new Etcd3({ hosts: etcd.endpoints });
  onCleanup(() => client.close());
  const last = await etcd.revision();
  const writes: { revision: number; key: string; value: string | undefined; leased: boolean }[] = [];
  const watcher = client.watch().prefix('/').startRevision('1').watcher();
  watcher.on('data', ({ events }) => {
    for (const { type, kv } of events) {
      const value = type === 'Put' ? kv.value.toString() : undefined;
      writes.push({ revision: Number(kv.mod_revision), key: kv.key.toString(), value, leased: kv.lease !== '0' });
    }
  });
  await until(() => writes.at(-1)?.revision === last, "etcd's history");
  await watcher.cancel();
  return writes.map((write) => `${JSON.stringify(write)}\n`).join('');
}

function startReleasedPair(root: string, auto_fence: boolean): Promise<Pair> {
  const executable = join(root, 'bin/supervisord');
  return startPair({ a: executable, b: executable }, { auto_fence });
}

export async function recordUnfencedCluster(root: string, save: Save): Promise<void> {
  const pair = await startReleasedPair(root, false);
  const { a, b } = pair;
  await b.ask('start_process', 'CONFIG', 'app:on_a', 'extra');

  await b.call('signalProcess', 'fragile:crasher', 'KILL');
  await a.reaches('fragile:bystander', 'STOPPED');

  await b.call('startProcess', 'app:mobile');
  await b.inState('CONCILIATION');
  await b.ask('conciliate', 'INFANTICIDE');
  await b.inState('OPERATION');

  await b.ask('restart_sequence');
  await b.inState('OPERATION');
  await b.ask('restart');
  for (const instance of [a, b]) await instance.logged(/joined as[^]*joined as/);
  for (const instance of [a, b]) await instance.inState('OPERATION');
  await b.ask('shutdown');
  await Promise.all([a.exited, b.exited]);
  save('unfenced.etcd.jsonl', await history(pair));
}

export async function recordFencedCluster(root: string, save: Save): Promise<void> {
  const pair = await startReleasedPair(root, true);
  const { a, b } = pair;
  await b.call('extended.disable', 'app:on_a');
  await a.call('shutdown');
  await b.reaches('app:mobile', 'RUNNING');
  await b.sees('app:mobile', 'RUNNING');
  await b.inState('OPERATION');
  save('fenced.etcd.jsonl', await history(pair));
}
