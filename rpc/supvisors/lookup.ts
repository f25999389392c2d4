// Finds what a method's arguments name in the cluster's view, and checks that the cluster's state allows the call.
import { CLOSING_STATES, WORKING_STATES, type ClusterState } from '../../lib/features/cluster/enums';
import type { Application, ClusterProcess } from '../../lib/features/cluster/view/applications';
import type { ClusterView, Instance } from '../../lib/features/cluster/view/cluster-view';
import { fault } from '../contract/faults';
import { fullName, parseTarget } from '../contract/process-names';
import type { CallContext } from '../methods/method';
import { clusterFault } from './faults';
import { clusterOf } from './registry';

export const ONCE_SYNCHRONISED = [...WORKING_STATES, ...CLOSING_STATES];

export function requireState(context: CallContext, states: readonly ClusterState[]): ClusterView {
  const { view } = clusterOf(context);
  if (states.includes(view.state)) return view;
  const now = view.state === 'OFF' ? 'OFF (out of touch with etcd)' : view.state;
  throw clusterFault('BAD_SUPVISORS_STATE', `the state is ${now}, and must be ${states.join(' or ')}`);
}

export function applicationNamed({ applications }: ClusterView, name: string): Application {
  const application = applications.get(name);
  if (!application) throw fault('BAD_NAME', name);
  return application;
}

export function processesNamed(view: ClusterView, namespec: string): readonly ClusterProcess[] {
  const { group, name } = parseTarget(namespec);
  const found =
    name === undefined ? view.applications.get(group)?.processes : view.processes.get(fullName({ group, name }));
  if (!found) throw fault('BAD_NAME', namespec);
  return [found].flat();
}

export function instancesNamed(view: ClusterView, name: string): [Instance, ...Instance[]] {
  const [first, ...others] = view.resolve([name]);
  if (!first) throw fault('BAD_NAME', name);
  return [first, ...others];
}
