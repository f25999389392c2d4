import type { Application, ClusterProcess } from '../../lib/features/cluster/view/applications';
import {
  applicationStruct,
  clusterStruct,
  instanceStruct,
  processStruct,
} from '../../lib/features/cluster/view/structs';
import type { SUPVISORS } from '../contract/namespaces/supvisors';
import type { SomeHandlers } from '../methods/handlers';
import { applicationNamed, instancesNamed, ONCE_SYNCHRONISED, processesNamed, requireState } from './lookup';
import { clusterOf } from './registry';

/** The release of Supvisors that we stand in for. */
const API_VERSION = '0.18';

function applicationRulesStruct({ name, rules }: Application) {
  if (!rules.managed) return { application_name: name, managed: false };
  return {
    application_name: name,
    managed: true,
    distribution: rules.distribution,
    identifiers: rules.identifiers,
    start_sequence: rules.startSequence,
    stop_sequence: rules.stopSequence,
    starting_strategy: rules.startingStrategy,
    starting_failure_strategy: rules.startingFailure,
    running_failure_strategy: rules.runningFailure,
    status_formula: rules.formula?.text ?? '',
  };
}

function processRulesStruct({ group, name, rules }: ClusterProcess) {
  return {
    application_name: group,
    process_name: name,
    identifiers: rules.identifiers,
    start_sequence: rules.startSequence,
    stop_sequence: rules.stopSequence,
    required: rules.required,
    wait_exit: rules.waitExit,
    expected_loading: rules.loading,
    starting_failure_strategy: rules.startingFailure,
    running_failure_strategy: rules.runningFailure,
  };
}

export const STATUS_HANDLERS = {
  get_api_version: () => API_VERSION,
  get_supvisors_state: (context) => clusterStruct(clusterOf(context).view),
  get_master_identifier: (context) => clusterOf(context).view.master?.identifier ?? '',
  get_strategies(context) {
    const { auto_fence, starting_strategy, conciliation_strategy } = clusterOf(context).settings.options;
    return { 'auto-fencing': auto_fence, starting: starting_strategy, conciliation: conciliation_strategy };
  },
  get_all_instances_info(context) {
    const { view } = clusterOf(context);
    return view.instances.map((instance) => instanceStruct(view, instance));
  },
  get_instance_info(context, name) {
    const { view } = clusterOf(context);
    return instancesNamed(view, name).map((instance) => instanceStruct(view, instance));
  },
  get_all_applications_info: (context) =>
    [...requireState(context, ONCE_SYNCHRONISED).applications.values()].map(applicationStruct),
  get_application_info: (context, name) =>
    applicationStruct(applicationNamed(requireState(context, ONCE_SYNCHRONISED), name)),
  get_application_rules: (context, name) =>
    applicationRulesStruct(applicationNamed(requireState(context, ONCE_SYNCHRONISED), name)),
  get_all_process_info: (context) =>
    [...requireState(context, ONCE_SYNCHRONISED).processes.values()].map(processStruct),
  get_process_info: (context, namespec) =>
    processesNamed(requireState(context, ONCE_SYNCHRONISED), namespec).map(processStruct),
  get_process_rules: (context, namespec) =>
    processesNamed(requireState(context, ONCE_SYNCHRONISED), namespec).map(processRulesStruct),
  get_conflicts: (context) => requireState(context, ONCE_SYNCHRONISED).conflicts.map(processStruct),
} satisfies SomeHandlers<typeof SUPVISORS>;
