import { freePort, killTree, run } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';

/** A host for a member that needs no namespace, and so no root. */
export async function loopbackHost() {
  const ports = new Set();
  while (ports.size < 3) ports.add(await freePort());
  return { address: '127.0.0.1', wrapper: [], ports: [...ports] };
}

/** A member on each host. `flags` are added to each one's command line. */
export function startEtcd(hosts, { scheme = 'http', flags = [] } = {}) {
  const files = scratch();
  const urls = ({ address, ports = [2379, 2380, 2381] }) => ({
    url: `${scheme}://${address}:${ports[0]}`,
    peerUrl: `http://${address}:${ports[1]}`,
    adminUrl: `http://127.0.0.1:${ports[2]}`,
  });
  const members = hosts.map((host, index) => {
    const { url, peerUrl, adminUrl } = urls(host);
    const inHost = (...words) => {
      const [command, ...args] = [...host.wrapper, ...words];
      return run(command, args, { env: { PATH: process.env.PATH } });
    };
    const options = Object.entries({
      name: `m${index}`,
      'data-dir': files.path(`m${index}`),
      'listen-client-urls': `${url},${adminUrl}`,
      'advertise-client-urls': url,
      'listen-peer-urls': peerUrl,
      'initial-advertise-peer-urls': peerUrl,
      'initial-cluster': hosts.map((each, number) => `m${number}=${urls(each).peerUrl}`).join(','),
      'pre-vote': true,
    }).map(([key, value]) => `--${key}=${value}`);
    let server;
    const member = {
      url,
      start: () => (server = inHost('etcd', ...options, ...flags)),
      async kill() {
        killTree(server.pid);
        await server.exited;
      },
      /** Runs etcdctl on the member's own host. */
      async ctl(...args) {
        const { code, stdout, stderr } = await inHost('etcdctl', `--endpoints=${adminUrl}`, ...args).finished;
        if (code !== 0) throw new Error(stderr);
        return stdout;
      },
    };
    member.start();
    return member;
  });
  const revision = async () => JSON.parse(await members[0].ctl('get', 'none', '-w', 'json')).header.revision;
  return {
    members,
    endpoints: members.map(({ url }) => url).join(','),
    ready: () => until(revision),
    /** Throws away all history. */
    compact: async () => members[0].ctl('compaction', '--physical', String(await revision())),
  };
}
