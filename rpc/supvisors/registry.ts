import type { Cluster } from '../../lib/features/cluster/cluster';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { CLUSTERS } from '../clusters';

/** For code that runs only where the config has the section. */
export function clusterOf({ supervisor }: { readonly supervisor: Supervisor }): Cluster {
  const cluster = CLUSTERS.get(supervisor);
  if (!cluster) throw new Error('internal error: this daemon has no [rpcinterface:supvisors]');
  return cluster;
}
