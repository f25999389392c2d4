import { asInstance, group, rulesXml, supvisors } from '../../support/cluster';
import { isAlive, killTree, program, section, startDaemon } from '../../support/daemon';
import { onCleanup, scratch } from '../../support/scratch';
import { until } from '../../support/until';
import { startEtcd } from '../../support/etcd';
import { network } from './network';

/** Keeps a diary in a file that all hosts share. A second copy shows in the lock, and in the order of the lines. */
const WORKER = `#!/bin/sh
[ "$2" = stubborn ] && trap '' TERM
exec 9>> @DIR@/$SUPERVISOR_PROCESS_NAME.lock
flock -n 9 || echo "$SUPERVISOR_PROCESS_NAME $1 $$ overlap" >> @DIR@/diary
while :; do
  echo "$SUPERVISOR_PROCESS_NAME $1 $$" >> @DIR@/diary
  sleep 0.1 9>&-
done
`;

export const PATIENCE = 45_000;

/**
 * Instances a, b and c and the members of etcd, each on a host of its own. `groups` maps an application to its
 * programs, each a command or the options of a worker.
 */
export async function createWorld({ groups, rules, options = {}, members = 3 }) {
  const addHost = network();
  const shared = scratch();
  const etcd = startEtcd(Array.from({ length: members }, addHost));
  const worker = shared.write('worker', WORKER, 0o755);
  const hosts = { a: addHost(), b: addHost(), c: addHost() };
  const identifier = (nick) => `${hosts[nick].address}:9001`;
  const nickOf = (wanted) => Object.keys(hosts).find((nick) => identifier(nick) === wanted);
  const settings = {
    supvisors_list: Object.keys(hosts).map((nick) => `<${nick}>${identifier(nick)}`),
    rules_files: shared.write('rules.xml', rulesXml(rules)),
    etcd_endpoints: etcd.endpoints,
    synchro_options: 'STRICT',
    ...options,
  };
  const sections = (nick) =>
    Object.entries(groups).map(([name, programs]) => {
      const complete = ({ stubborn, ...rest }) => ({
        command: `${worker} ${nick} ${stubborn ? 'stubborn' : ''}`,
        ...rest,
      });
      const entries = Object.entries(programs).map(([each, given]) => [
        each,
        typeof given === 'string' ? given.replaceAll('@SHARED@', shared.dir) : complete(given),
      ]);
      return group(name, Object.fromEntries(entries));
    });
  const diary = (name) =>
    shared
      .read('diary')
      .split('\n')
      .map((line) => line.split(' '))
      .filter(([writer]) => writer === name);
  await etcd.ready();

  const world = {
    etcd,
    hosts,
    shared,
    identifier,
    async start(nick) {
      const server = section('inet_http_server', { port: identifier(nick), username: 'user', password: 'secret' });
      const all = [server, supvisors(settings), program('unmanaged'), ...sections(nick)];
      const daemon = await startDaemon(all, { wrapper: hosts[nick].wrapper });
      const { pid } = await daemon.reaches('unmanaged', 'RUNNING');
      // It outlives a daemon that is killed.
      onCleanup(() => isAlive(pid) && killTree(pid));
      return asInstance(daemon);
    },
    startAll: () => Promise.all(Object.keys(hosts).map(world.start)),
    master: async (instance) => nickOf(await instance.ask('get_master_identifier')),
    /** Waits until the instance sees the process running on just those hosts. */
    runsOn: (instance, namespec, ...nicks) =>
      until(
        async () => {
          const { statename, identifiers } = await instance.process(namespec);
          return statename === 'RUNNING' && identifiers.map(nickOf).join() === nicks.join();
        },
        `${namespec} to run on ${nicks}`,
        PATIENCE,
      ),
    /** The hosts of the copies that have written, in order, with a copy listed again each time it writes after another. */
    turns(name) {
      const lines = diary(name);
      return lines.filter(([, , pid], index) => pid !== lines[index - 1]?.[2]).map(([, nick]) => nick);
    },
    /** The copies that found the lock taken, or wrote again after a later one had begun. */
    overlaps(name) {
      const lines = diary(name);
      const firstLine = new Map(lines.map(([, , pid], index) => [pid, index]).reverse());
      const resumes = (pid, index) => index > 0 && firstLine.get(pid) < firstLine.get(lines[index - 1][2]);
      return [...new Set(lines.filter(([, , pid, note], index) => note || resumes(pid, index)).map(String))];
    },
  };
  return world;
}
