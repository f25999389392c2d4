// How code outside rpc/supvisors finds the cluster. Importing this loads none of the cluster's code.
import type { Cluster } from '../lib/features/cluster/cluster';
import type { Supervisor } from '../lib/supervisor/supervisor';

export const CLUSTERS = new WeakMap<Supervisor, Cluster>();
