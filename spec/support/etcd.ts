import { freePort, killTree, run } from './daemon';
import { scratch } from './scratch';
import { until } from './until';

interface Host {
  readonly address: string;
  /** The command that runs another on that host. */
  readonly wrapper: readonly string[];
  readonly ports?: readonly [client: number, peer: number, admin: number];
}

/** A host for a member that needs no namespace, and so no root. */
export async function loopbackHost(): Promise<Host> {
  return { address: '127.0.0.1', wrapper: [], ports: [await freePort(), await freePort(), await freePort()] };
}

/** A member on each host. `flags` are added to each one's command line. */
export function startEtcd(hosts: readonly Host[], { scheme = 'http', flags = [] as string[] } = {}) {
  const files = scratch();
  const urls = ({ address, ports = [2379, 2380, 2381] }: Host) => ({
    url: `${scheme}://${address}:${ports[0]}`,
    peerUrl: `http://${address}:${ports[1]}`,
    adminUrl: `http://127.0.0.1:${ports[2]}`,
  });
  const members = hosts.map((host, index) => {
    const { url, peerUrl, adminUrl } = urls(host);
    const inHost = (tool: string, ...words: string[]) => {
      const [command = tool, ...args] = [...host.wrapper, tool, ...words];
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
    let server: ReturnType<typeof run>;
    const member = {
      url,
      start: () => (server = inHost('etcd', ...options, ...flags)),
      async kill() {
        killTree(server.pid);
        await server.exited;
      },
      /** Runs etcdctl on the member's own host. */
      async ctl(...args: string[]) {
        const { code, stdout, stderr } = await inHost('etcdctl', `--endpoints=${adminUrl}`, ...args).finished;
        if (code !== 0) throw new Error(stderr);
        return stdout;
      },
    };
    member.start();
    return member;
  });
  const [first] = members;
  if (!first) throw new Error('etcd needs a host');
  const revision = async () =>
    (JSON.parse(await first.ctl('get', 'none', '-w', 'json')) as { header: { revision: number } }).header.revision;
  return {
    members,
    endpoints: members.map(({ url }) => url).join(','),
    revision,
    ready: () => until(revision),
    /** Throws away all history. */
    compact: async () => first.ctl('compaction', '--physical', String(await revision())),
  };
}
