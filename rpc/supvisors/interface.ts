// [rpcinterface:supvisors]: makes the daemon an instance of a cluster, and adds the namespace.
import { Cluster } from '../../lib/features/cluster/cluster';
import { CLUSTER_KEYS } from '../../lib/features/cluster/config/keys';
import { optionNotices } from '../../lib/features/cluster/config/options';
import { readClusterSettings } from '../../lib/features/cluster/config/settings';
import { loadEtcdLibrary } from '../../lib/features/cluster/store/etcd-connection';
import type { Config, PluginSettings } from '../../lib/config/settings';
import type { InterfaceMaker } from '../methods/interface-maker';
import { CLUSTERS } from '../clusters';
import { EXTENDED_CLUSTER_METHODS, SUPVISORS_METHODS } from './namespaces';

/** Reads the section and loads the optional packages that it needs. Sets nothing going. */
export async function examine(section: PluginSettings, config: Config) {
  const settings = await readClusterSettings(section, config);
  const etcdLibrary = settings.etcd && (await loadEtcdLibrary());
  const hasLink = settings.options.event_link !== 'NONE';
  const attachLink = hasLink ? await (await import('./events/link')).prepareLink(settings.options, config) : undefined;
  return { settings, etcdLibrary, attachLink, notices: optionNotices(section, Object.keys(CLUSTER_KEYS)) };
}

export const make: InterfaceMaker = async (section, context) => {
  const { supervisor, daemon, methods } = context;
  if (CLUSTERS.has(supervisor)) throw new Error('only one section may use the Supvisors factory');
  const { settings, etcdLibrary, attachLink, notices } = await examine(section, supervisor.config);
  const end = (ending: string) => (ending === 'RESTART' ? daemon.restart() : daemon.shutdown());
  const attach = () => new Cluster({ supervisor, settings, etcdLibrary, end });
  CLUSTERS.set(supervisor, await supervisor.feature({ wanted: () => true, load: () => Promise.resolve({ attach }) }));
  for (const { level, message } of notices) supervisor.log.write(level, message);
  methods.add(section.name, SUPVISORS_METHODS);
  methods.add('extended', EXTENDED_CLUSTER_METHODS);
  attachLink?.(context);
};
