// [rpcinterface:supvisors]: adds the cluster's methods and its event link.
import type { ClusterSettings } from '../../lib/features/cluster/config/settings';
import { readClusterSection } from '../../lib/features/cluster/load';
import type { Config, PluginSettings } from '../../lib/config/settings';
import type { InterfaceMaker } from '../methods/interface-maker';
import { EXTENDED_CLUSTER_METHODS, SUPVISORS_METHODS } from './namespaces';
import { clusterOf } from './registry';

async function prepareEventLink({ options }: ClusterSettings, config: Config) {
  return options.event_link === 'NONE' ? undefined : (await import('./events/link')).prepareLink(options, config);
}

/** Checks the section and loads the optional packages that it needs. Starts nothing, and returns its notices. */
export async function examine(section: PluginSettings, config: Config): Promise<Config['notices']> {
  const { settings, notices } = await readClusterSection(section, config);
  await prepareEventLink(settings, config);
  return notices;
}

export const make: InterfaceMaker = async (section, context) => {
  const attachLink = await prepareEventLink(clusterOf(context).settings, context.supervisor.config);
  context.methods.add(section.name, SUPVISORS_METHODS);
  context.methods.add('extended', EXTENDED_CLUSTER_METHODS);
  attachLink?.(context);
};
