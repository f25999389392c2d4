import type { Cluster } from '../../lib/features/cluster/cluster';
import { CLUSTER } from '../../lib/features/table';
import type { Supervisor } from '../../lib/supervisor/supervisor';

/** For code that runs only where the config has the section. */
export function clusterOf({ supervisor }: { readonly supervisor: Supervisor }): Cluster {
  const cluster = supervisor.attached(CLUSTER);
  if (!cluster) throw new Error('internal error: this daemon has no [rpcinterface:supvisors]');
  return cluster;
}
