// [rpcinterface:supvisors]: makes the daemon an instance of a cluster, and adds the namespace.
import { Cluster } from '../../lib/cluster/cluster';
import { CLUSTER_KEYS } from '../../lib/cluster/config/keys';
import { optionNotices } from '../../lib/cluster/config/options';
import { readClusterSettings } from '../../lib/cluster/config/settings';
import { loadEtcdLibrary } from '../../lib/cluster/store/etcd-connection';
import type { Config, PluginSettings } from '../../lib/config/settings';
import type { InterfaceMaker } from '../interfaces';
import { APPLICATION_METHODS } from './applications';
import { CONTROL_METHODS } from './control';
import { LOCAL_METHODS } from './local';
import { PROCESS_METHODS } from './processes';
import { CLUSTERS } from './registry';
import { STATUS_METHODS } from './status';

export const SUPVISORS_METHODS = [
  ...STATUS_METHODS,
  ...LOCAL_METHODS,
  ...APPLICATION_METHODS,
  ...PROCESS_METHODS,
  ...CONTROL_METHODS,
];

/** Reads the section and loads the optional packages that it needs. Sets nothing going. */
export async function examine(section: PluginSettings, config: Config) {
  const settings = await readClusterSettings(section, config);
  const etcdLibrary = settings.etcd && (await loadEtcdLibrary());
  return { settings, etcdLibrary, notices: optionNotices(section, Object.keys(CLUSTER_KEYS)) };
}

export const make: InterfaceMaker = async (section, { supervisor, daemon, methods }) => {
  if (CLUSTERS.has(supervisor)) throw new Error('only one section may use the Supvisors factory');
  const { settings, etcdLibrary, notices } = await examine(section, supervisor.config);
  const end = (ending: string) => (ending === 'RESTART' ? daemon.restart() : daemon.shutdown());
  const attach = () => new Cluster({ supervisor, settings, etcdLibrary, end });
  CLUSTERS.set(supervisor, await supervisor.feature({ wanted: () => true, load: () => Promise.resolve({ attach }) }));
  for (const { level, message } of notices) supervisor.log.write(level, message);
  methods.add(section.name, SUPVISORS_METHODS);
};
