// Two instances on loopback, each of any build, with an application for every kind of work that a master does.
import { asInstance, group, rulesXml, supvisors } from '../../support/cluster';
import { inetServer } from '../../support/console';
import { freePort, type Keys } from '../../support/daemon';
import { loopbackHost, startEtcd } from '../../support/etcd';
import { succession } from '../../support/handover';
import { scratch } from '../../support/scratch';

const inOrder = (start_sequence: number, rules: Keys) => ({ start_sequence, ...rules });

const RULES = {
  app: {
    start_sequence: 1,
    programs: {
      setup: inOrder(1, { identifiers: 'b', wait_exit: true }),
      mobile: inOrder(2, { identifiers: 'a,b', running_failure_strategy: 'RESTART_PROCESS' }),
      on_a: { identifiers: 'a' },
      on_b: inOrder(2, { identifiers: 'b' }),
    },
  },
  fragile: {
    start_sequence: 1,
    programs: {
      crasher: inOrder(1, { identifiers: 'b', running_failure_strategy: 'STOP_APPLICATION' }),
      bystander: inOrder(1, { identifiers: 'a' }),
    },
  },
  hopeless: {
    start_sequence: 1,
    programs: { unplaced: inOrder(1, { identifiers: 'nowhere' }), missing: inOrder(1, { identifiers: 'b' }) },
  },
};

// Takes extra arguments.
const SLEEPER = `sh -c 'exec sleep 600'`;

const GROUPS = [
  group('app', { setup: `sh -c 'echo ran >> @DIR@/setup'`, mobile: SLEEPER, on_a: SLEEPER, on_b: SLEEPER }),
  group('fragile', { crasher: SLEEPER, bystander: SLEEPER }),
  group('hopeless', { unplaced: SLEEPER, missing: '/no/such/file' }),
];

/** The instance a becomes the master. */
export async function startPair(executables: { readonly a: string; readonly b: string }, options: Keys = {}) {
  // On several threads, etcd can announce a write before a read without a quorum sees it. c94960b checks its orders with
  // such a read, and now and then drops one for good.
  const etcd = startEtcd([{ ...(await loopbackHost()), wrapper: ['env', 'GOMAXPROCS=1'] }]);
  const ports = { a: await freePort(), b: await freePort() };
  const cluster = supvisors({
    supvisors_list: Object.entries(ports).map(([nick, port]) => `<${nick}>127.0.0.1:${port}`),
    rules_files: scratch().write('rules.xml', rulesXml(RULES)),
    etcd_endpoints: etcd.endpoints,
    // Nothing waits for a lease to run out.
    etcd_lease: 60,
    synchro_options: 'STRICT',
    stereotypes: 'worker',
    core_identifiers: 'a',
    ...options,
  });
  const start = async (nick: keyof typeof ports) => {
    const daemon = await succession().start([inetServer(ports[nick]), cluster, ...GROUPS], {
      executable: executables[nick],
      supervisord: { identifier: nick, adopt: false },
    });
    return Object.assign(asInstance(daemon), { identifier: `127.0.0.1:${ports[nick]}` });
  };
  await etcd.ready();
  const [a, b] = await Promise.all([start('a'), start('b')]);
  await Promise.all([a.inState('OPERATION'), b.inState('OPERATION')]);
  return { etcd, a, b };
}
