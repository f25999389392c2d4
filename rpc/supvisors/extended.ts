// What a cluster adds to the extended namespace, for its dashboard and for the other instances.
import type { Application, ClusterProcess } from '../../lib/features/cluster/view/applications';
import { applicationStruct, instanceFields } from '../../lib/features/cluster/view/structs';
import type { EXTENDED_CLUSTER } from '../contract/namespaces/extended-cluster';
import type { ClusterOverview } from '../contract/schemas/cluster';
import type { SomeHandlers } from '../methods/handlers';
import type { CallContext } from '../methods/method';
import { clusterOf } from './registry';
import { collectorOf } from './statistics';

function processOverview({ namespec, name, rules, state, reason, copies }: ClusterProcess) {
  return {
    namespec,
    name,
    statename: state,
    reason,
    required: rules.required,
    loading: rules.loading,
    copies: copies.map(({ identifier, pid, start }) => ({ identifier, pid, start: start / 1000 })),
  };
}

const applicationOverview = (application: Application) => ({
  ...applicationStruct(application),
  starting_strategy: application.rules.startingStrategy,
  processes: application.processes.map(processOverview),
});

function overview(context: CallContext): ClusterOverview {
  const { view, settings } = clusterOf(context);
  return {
    state: view.state,
    self: settings.self.identifier,
    master: view.master?.identifier ?? '',
    auto_fence: settings.options.auto_fence,
    conciliation_strategy: settings.options.conciliation_strategy,
    user_ends_sync: settings.options.synchro_options.includes('USER'),
    now: context.supervisor.clock.wallTime() / 1000,
    instances: view.instances.map((instance) => instanceFields(view, instance)),
    applications: [...view.applications.values()].map(applicationOverview),
    conflicts: view.conflicts.map(processOverview),
  };
}

export const EXTENDED_CLUSTER_HANDLERS = {
  getClusterOverview: overview,
  getStatisticsReading: (context) => collectorOf(context).read(),
} satisfies SomeHandlers<typeof EXTENDED_CLUSTER>;
