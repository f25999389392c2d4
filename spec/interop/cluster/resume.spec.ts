import { asInstance, group, rulesXml, supvisors } from '../../support/cluster';
import { inetServer } from '../../support/console';
import { freePort, isAlive, startDaemon } from '../../support/daemon';
import { loopbackHost, startEtcd } from '../../support/etcd';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';

/** A sequence that is taken up, as a new master does, while its step `second` is running on the instance b. */
async function resumeSequence() {
  const etcd = startEtcd([await loopbackHost()]);
  const shared = scratch();
  const ports = { a: await freePort(), b: await freePort() };
  const step = (start_sequence, identifiers) => ({ start_sequence, identifiers, wait_exit: true });
  const rules = { app: { start_sequence: 1, programs: { first: step(1, 'a'), second: step(2, 'b') } } };
  const job = (name) =>
    `sh -c 'echo ran >> ${shared.path(name)}; until [ -e ${shared.path(name)}.done ]; do sleep 0.02; done'`;
  const cluster = supvisors({
    supvisors_list: Object.entries(ports).map(([nick, port]) => `<${nick}>127.0.0.1:${port}`),
    rules_files: shared.write('rules.xml', rulesXml(rules)),
    etcd_endpoints: etcd.endpoints,
    etcd_lease: 60,
    synchro_options: 'STRICT',
  });
  const start = async ([identifier, port]) => {
    const sections = [inetServer(port), cluster, group('app', { first: job('first'), second: job('second') })];
    return asInstance(await startDaemon(sections, { supervisord: { identifier } }));
  };
  await etcd.ready();
  // The sequence begins once both are there.
  const b = await start(['b', ports.b]);
  await b.call('startProcess', 'app:second');
  const a = await start(['a', ports.a]);
  await a.reaches('app:first', 'RUNNING');
  await a.sees('app:second', 'RUNNING');
  return { a, b, shared };
}

test('a wait_exit step that ends before its turn comes is not run again', async () => {
  const { a, shared } = await resumeSequence();
  shared.write('second.done', '');
  await a.sees('app:second', 'EXITED');
  shared.write('first.done', '');
  await a.inState('OPERATION');
  expect(shared.read('second')).toBe('ran\n');
});

test('nor is one that ends while the order to wait for it is on its way', async () => {
  const { a, b, shared } = await resumeSequence();
  const { pid } = await b.info('app:second');
  b.child.kill('SIGSTOP');
  shared.write('first.done', '');
  await a.logged('cluster: starting app:second');
  shared.write('second.done', '');
  await until(() => !isAlive(pid), 'the step to end');
  b.child.kill('SIGCONT');
  await a.inState('OPERATION');
  expect(shared.read('second')).toBe('ran\n');
});
