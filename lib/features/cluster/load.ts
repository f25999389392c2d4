// [rpcinterface:supvisors]
import { errorInSection } from '../../config/errors';
import { CLUSTER_FACTORY, CLUSTER_KEYS } from '../../config/keys/cluster';
import type { Config, PluginSettings } from '../../config/settings';
import type { Supervisor } from '../../supervisor/supervisor';
import { Cluster } from './cluster';
import { optionNotices } from './config/options';
import { readClusterSettings } from './config/settings';
import { loadEtcdLibrary } from './store/etcd-connection';

/** Reads the section and loads the optional package that it needs. Starts nothing. */
export async function readClusterSection(section: PluginSettings, config: Config) {
  if (section !== config.rpcInterfaces.find(({ factory }) => factory === CLUSTER_FACTORY)) {
    throw new Error('only one section may use the Supvisors factory');
  }
  const settings = await readClusterSettings(section, config);
  const etcdLibrary = settings.etcd && (await loadEtcdLibrary());
  return { settings, etcdLibrary, notices: optionNotices(section, Object.keys(CLUSTER_KEYS)) };
}

export async function loadCluster(config: Config): Promise<{ attach: (supervisor: Supervisor) => Cluster }> {
  const readings = config.rpcInterfaces
    .filter(({ factory }) => factory === CLUSTER_FACTORY)
    .map((section) =>
      readClusterSection(section, config).catch((error: unknown) => {
        throw errorInSection(error, section);
      }),
    );
  const [reading] = await Promise.all(readings);
  if (!reading) throw new Error('internal error: this daemon has no [rpcinterface:supvisors]');
  const { settings, etcdLibrary, notices } = reading;
  return {
    attach(supervisor) {
      for (const { level, message } of notices) supervisor.log.write(level, message);
      return new Cluster({ supervisor, settings, etcdLibrary });
    },
  };
}
