import type { Application, ClusterProcess } from '../../lib/features/cluster/view/applications';
import {
  applicationStruct,
  clusterStruct,
  instanceStruct,
  processStruct,
} from '../../lib/features/cluster/view/structs';
import { method } from '../methods/method';
import {
  APPLICATION,
  applicationNamed,
  IDENTIFIER,
  instancesNamed,
  NAMESPEC,
  ONCE_SYNCHRONISED,
  viewIn,
  processesNamed,
} from './arguments';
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

export type ApplicationRulesStruct = ReturnType<typeof applicationRulesStruct>;
export type ProcessRulesStruct = ReturnType<typeof processRulesStruct>;

export const STATUS_METHODS = [
  method({
    name: 'get_api_version',
    help: 'The version of the Supvisors interface.',
    params: [],
    returns: 'string',
    changes: false,
    run: () => API_VERSION,
  }),
  method({
    name: 'get_supvisors_state',
    help: "The cluster's state, its master, and the instances that are starting or stopping something.",
    params: [],
    returns: 'struct',
    changes: false,
    run: (context) => clusterStruct(clusterOf(context).view),
  }),
  method({
    name: 'get_master_identifier',
    help: 'The identifier of the master, or an empty string while there is none.',
    params: [],
    returns: 'string',
    changes: false,
    run: (context) => clusterOf(context).view.master?.identifier ?? '',
  }),
  method({
    name: 'get_strategies',
    help: 'A struct of auto-fencing, starting and conciliation, as configured.',
    params: [],
    returns: 'struct',
    changes: false,
    run(context) {
      const { auto_fence, starting_strategy, conciliation_strategy } = clusterOf(context).settings.options;
      return { 'auto-fencing': auto_fence, starting: starting_strategy, conciliation: conciliation_strategy };
    },
  }),
  method({
    name: 'get_all_instances_info',
    help: 'The state and load of every instance.',
    params: [],
    returns: 'array',
    changes: false,
    run(context) {
      const { view } = clusterOf(context);
      return view.instances.map((instance) => instanceStruct(view, instance));
    },
  }),
  method({
    name: 'get_instance_info',
    help: 'The state and load of each instance of that name.',
    params: [IDENTIFIER],
    returns: 'array',
    changes: false,
    run(context, name) {
      const { view } = clusterOf(context);
      return instancesNamed(view, name).map((instance) => instanceStruct(view, instance));
    },
  }),
  method({
    name: 'get_all_applications_info',
    help: 'The state and failures of every application.',
    params: [],
    returns: 'array',
    changes: false,
    run: (context) => [...viewIn(context, ONCE_SYNCHRONISED).applications.values()].map(applicationStruct),
  }),
  method({
    name: 'get_application_info',
    help: 'The state and failures of an application.',
    params: [APPLICATION],
    returns: 'struct',
    changes: false,
    run: (context, name) => applicationStruct(applicationNamed(viewIn(context, ONCE_SYNCHRONISED), name)),
  }),
  method({
    name: 'get_application_rules',
    help: 'The rules that apply to an application.',
    params: [APPLICATION],
    returns: 'struct',
    changes: false,
    run: (context, name) => applicationRulesStruct(applicationNamed(viewIn(context, ONCE_SYNCHRONISED), name)),
  }),
  method({
    name: 'get_all_process_info',
    help: 'The state of every process across the cluster, and where it runs.',
    params: [],
    returns: 'array',
    changes: false,
    run: (context) => [...viewIn(context, ONCE_SYNCHRONISED).processes.values()].map(processStruct),
  }),
  method({
    name: 'get_process_info',
    help: 'The state of each process of that name across the cluster, and where it runs.',
    params: [NAMESPEC],
    returns: 'array',
    changes: false,
    run: (context, namespec) => processesNamed(viewIn(context, ONCE_SYNCHRONISED), namespec).map(processStruct),
  }),
  method({
    name: 'get_process_rules',
    help: 'The rules that apply to each process of that name.',
    params: [NAMESPEC],
    returns: 'array',
    changes: false,
    run: (context, namespec) => processesNamed(viewIn(context, ONCE_SYNCHRONISED), namespec).map(processRulesStruct),
  }),
  method({
    name: 'get_conflicts',
    help: 'The struct of get_process_info for each managed process that runs more than once.',
    params: [],
    returns: 'array',
    changes: false,
    run: (context) => viewIn(context, ONCE_SYNCHRONISED).conflicts.map(processStruct),
  }),
];
