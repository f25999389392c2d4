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

async function loadSection(section: PluginSettings, config: Config) {
  const fail = (error: unknown): never => {
    throw errorInSection(error, section);
  };
  const { settings, etcdLibrary, notices } = await readClusterSection(section, config).catch(fail);
  return {
    attach(supervisor: Supervisor): Cluster {
      try {
        // Throws if its logfile cannot be opened.
        const cluster = new Cluster({ supervisor, settings, etcdLibrary });
        for (const { level, message } of notices) supervisor.log.write(level, message);
        return cluster;
      } catch (error) {
        return fail(error);
      }
    },
  };
}

export async function loadCluster(config: Config): Promise<{ attach: (supervisor: Supervisor) => Cluster }> {
  const sections = config.rpcInterfaces.filter(({ factory }) => factory === CLUSTER_FACTORY);
  // All are loaded, so that a second one is refused.
  const [loaded] = await Promise.all(sections.map((section) => loadSection(section, config)));
  if (!loaded) throw new Error('internal error: this daemon has no [rpcinterface:supvisors]');
  return loaded;
}
