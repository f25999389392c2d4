import { killTree, run } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';

const POST = `fetch(process.argv[1], { method: 'POST', body: process.argv[2], signal: AbortSignal.timeout(3000) })
  .then((response) => response.text()).then(console.log)`;

/** A member on each host. `flags` are added to each one's command line. */
export function startEtcd(hosts, { scheme = 'http', flags = [] } = {}) {
  const files = scratch();
  const peerUrl = ({ address }) => `http://${address}:2380`;
  const members = hosts.map((host, index) => {
    const url = `${scheme}://${host.address}:2379`;
    const inHost = (...command) =>
      run(host.wrapper[0], [...host.wrapper.slice(1), ...command], { env: { PATH: process.env.PATH } });
    const options = {
      name: `m${index}`,
      'data-dir': files.path(`m${index}`),
      'listen-client-urls': `${url},http://127.0.0.1:2381`,
      'advertise-client-urls': url,
      'listen-peer-urls': peerUrl(host),
      'initial-advertise-peer-urls': peerUrl(host),
      'initial-cluster': hosts.map((each, number) => `m${number}=${peerUrl(each)}`).join(','),
      'pre-vote': true,
    };
    let server;
    const member = {
      url,
      start: () =>
        (server = inHost('etcd', ...Object.entries(options).map(([key, value]) => `--${key}=${value}`), ...flags)),
      async kill() {
        killTree(server.pid);
        await server.exited;
      },
      /** Calls etcd's JSON gateway from the member's own host. */
      async post(path, body = {}) {
        const request = inHost(process.execPath, '-e', POST, `http://127.0.0.1:2381/v3/${path}`, JSON.stringify(body));
        const reply = JSON.parse((await request.finished).stdout);
        if (reply.error) throw new Error(reply.error);
        return reply;
      },
    };
    member.start();
    return member;
  });
  const revision = async () => (await members[0].post('kv/range', { key: btoa('none') })).header.revision;
  return { members, endpoints: members.map(({ url }) => url).join(','), revision, ready: () => until(revision) };
}
