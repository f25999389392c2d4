import { asInstance, group, rulesXml, supvisors } from '../../support/cluster';
import { freePort, program } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { ACCOUNTS, startWebDaemon } from '../../support/web';
import { loopbackHost, startEtcd } from '../../support/etcd';

const service = (expected_loading, rules) => ({ start_sequence: 1, expected_loading, ...rules });

const RULES = {
  shop: {
    start_sequence: 1,
    programs: {
      web: service(30, { required: true, identifiers: 'alpha,beta' }),
      worker: service(45, { identifiers: 'gamma' }),
    },
  },
  reports: { programs: { render: service(10, { required: true }) } },
};

/** Instances alpha, beta and gamma and an etcd, all on loopback. `ownOptions` are for alpha alone. */
export async function startTrio(options = {}, ownOptions = {}) {
  const etcd = startEtcd([await loopbackHost()]);
  const nicks = ['alpha', 'beta', 'gamma'];
  await etcd.ready();
  const ports = await Promise.all(nicks.map(() => freePort()));
  const common = {
    supvisors_list: ports.map((port, index) => `<${nicks[index]}>127.0.0.1:${port}`),
    rules_files: scratch().write('rules.xml', rulesXml(RULES)),
    etcd_endpoints: etcd.endpoints,
    synchro_options: 'STRICT',
    ...options,
  };
  const start = async (port, index) => {
    const identifier = nicks[index];
    const greeter = `sh -c 'printf "\\033[31mhello\\033[0m from ${identifier}\\n"; exec sleep 600'`;
    const sections = [
      supvisors({ ...common, ...(index === 0 && ownOptions) }),
      group('shop', { web: greeter, worker: 'sleep 600' }),
      group('reports', { render: { command: 'false', startsecs: 30 } }),
      program('agent', greeter),
    ];
    const daemon = asInstance(await startWebDaemon(sections, { port, inet: ACCOUNTS, supervisord: { identifier } }));
    await daemon.inState('OPERATION', 45_000);
    return Object.assign(daemon, { identifier: `127.0.0.1:${port}` });
  };
  const [alpha, beta, gamma] = await Promise.all(ports.map(start));
  return { etcd, alpha, beta, gamma };
}
