// What a cluster adds to the extended namespace, for its dashboard and for the other instances.
import type { Application, ClusterProcess } from '../../lib/features/cluster/view/applications';
import { applicationStruct, instanceFields } from '../../lib/features/cluster/view/structs';
import { method, type CallContext } from '../methods/method';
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

function overview(context: CallContext) {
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

export type ClusterOverview = ReturnType<typeof overview>;

export const EXTENDED_CLUSTER_METHODS = [
  method({
    name: 'getClusterOverview',
    help: 'In a cluster: its state, instances, applications and conflicts at one moment, whatever that state is.',
    params: [],
    returns: 'struct',
    changes: false,
    run: overview,
  }),
  method({
    name: 'getStatisticsReading',
    help: "In a cluster: this instance's counters, from which any instance makes its hstats and pstats events.",
    params: [],
    returns: 'struct',
    changes: false,
    run: (context) => collectorOf(context).read(),
  }),
];
