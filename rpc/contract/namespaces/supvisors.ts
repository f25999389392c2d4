// The methods of Supvisors 0.18.7, which [rpcinterface:supvisors] adds.
import { CONCILIATION_STRATEGIES, LOG_LEVEL_CODES, LOG_LEVELS, STARTING_STRATEGIES } from '../cluster-constants';
import type { Declarations } from '../declaration';
import { boolean, choice, commandArguments, double, int, optional, regex, string } from '../params';
import { arrayOf, BOOLEAN, STRING, struct, TRUE } from '../results';

const IDENTIFIER = string('identifier', 'An instance, by identifier, nick or stereotype.');
const APPLICATION = string('application_name', 'A group.');
const NAMESPEC = string('namespec', 'A process as `name` or `group:name`, or all of `group:*`.');
const PROCESS = string('namespec', 'A process, as `name` or `group:name`.');
const EXTRA_ARGS = optional(
  commandArguments('extra_args', 'More arguments for the command, quoted as in `command=`.'),
  '',
);
const WAIT = optional(boolean('wait', 'Answer only once it is done.'), true);
const PROGRAM = string('program_name', 'The name of a [program:x] section.');
const STRATEGY = choice('strategy', STARTING_STRATEGIES);

export const SUPVISORS = {
  get_api_version: {
    help: 'The version of the Supvisors interface.',
    params: [],
    returns: STRING,
    changes: false,
  },
  get_supvisors_state: {
    help: "The cluster's state, its master, and the instances that are starting or stopping something.",
    params: [],
    returns: struct('ClusterStatus'),
    changes: false,
  },
  get_master_identifier: {
    help: 'The identifier of the master, or an empty string while there is none.',
    params: [],
    returns: STRING,
    changes: false,
  },
  get_strategies: {
    help: 'A struct of auto-fencing, starting and conciliation, as configured.',
    params: [],
    returns: struct('Strategies'),
    changes: false,
  },
  get_all_instances_info: {
    help: 'The state and load of every instance.',
    params: [],
    returns: arrayOf(struct('InstanceInfo')),
    changes: false,
  },
  get_instance_info: {
    help: 'The state and load of each instance of that name.',
    params: [IDENTIFIER],
    returns: arrayOf(struct('InstanceInfo')),
    changes: false,
  },
  get_all_applications_info: {
    help: 'The state and failures of every application.',
    params: [],
    returns: arrayOf(struct('ApplicationInfo')),
    changes: false,
  },
  get_application_info: {
    help: 'The state and failures of an application.',
    params: [APPLICATION],
    returns: struct('ApplicationInfo'),
    changes: false,
  },
  get_application_rules: {
    help: 'The rules that apply to an application.',
    params: [APPLICATION],
    returns: struct('ApplicationRulesInfo'),
    changes: false,
  },
  get_all_process_info: {
    help: 'The state of every process across the cluster, and where it runs.',
    params: [],
    returns: arrayOf(struct('ClusterProcessInfo')),
    changes: false,
  },
  get_process_info: {
    help: 'The state of each process of that name across the cluster, and where it runs.',
    params: [NAMESPEC],
    returns: arrayOf(struct('ClusterProcessInfo')),
    changes: false,
  },
  get_process_rules: {
    help: 'The rules that apply to each process of that name.',
    params: [NAMESPEC],
    returns: arrayOf(struct('ProcessRulesInfo')),
    changes: false,
  },
  get_conflicts: {
    help: 'The struct of get_process_info for each managed process that runs more than once.',
    params: [],
    returns: arrayOf(struct('ClusterProcessInfo')),
    changes: false,
  },
  get_all_local_process_info: {
    help: 'The struct of get_local_process_info for every process of this instance.',
    params: [],
    returns: arrayOf(struct('LocalProcessInfo')),
    changes: false,
  },
  get_local_process_info: {
    help: 'What this instance knows of one of its processes, with its extra arguments and whether it is disabled.',
    params: [PROCESS],
    returns: struct('LocalProcessInfo'),
    changes: false,
  },
  get_all_inner_process_info: {
    help: 'get_all_local_process_info, as another instance answers it.',
    params: [IDENTIFIER],
    returns: arrayOf(struct('LocalProcessInfo')),
    changes: false,
  },
  get_inner_process_info: {
    help: 'get_local_process_info for each process of that name, as another instance answers it.',
    params: [IDENTIFIER, NAMESPEC],
    returns: arrayOf(struct('LocalProcessInfo')),
    changes: false,
  },
  start_args: {
    help: 'Starts a process on this instance, with more arguments.',
    params: [PROCESS, EXTRA_ARGS, WAIT],
    returns: TRUE,
    changes: true,
  },
  all_start: {
    help: 'Calls start_args on every instance that has the process. Gives a struct of identifier and error for each.',
    params: [PROCESS, EXTRA_ARGS],
    returns: arrayOf(struct('StartOutcome')),
    changes: true,
  },
  update_numprocs: {
    help: 'Gives a program of this instance that many processes. New ones are not started unless they have autostart.',
    params: [
      PROGRAM,
      int('numprocs', 'At least 1.'),
      WAIT,
      optional(boolean('lazy', 'Let surplus processes end by themselves, and remove them then.'), false),
    ],
    returns: TRUE,
    changes: true,
  },
  enable: {
    help: 'Lets the processes of a program be started on this instance again.',
    params: [PROGRAM, WAIT],
    returns: TRUE,
    changes: true,
  },
  disable: {
    help: 'Stops the processes of a program on this instance, and keeps them from being started here.',
    params: [PROGRAM, WAIT],
    returns: TRUE,
    changes: true,
  },
  start_application: {
    help: 'Starts a managed application across the cluster, in its start sequence.',
    params: [STRATEGY, APPLICATION, WAIT],
    returns: TRUE,
    changes: true,
  },
  test_start_application: {
    help: 'Where start_application would put each process. Starts nothing.',
    params: [STRATEGY, APPLICATION],
    returns: arrayOf(struct('StartPrediction')),
    changes: false,
  },
  stop_application: {
    help: 'Stops a managed application across the cluster, in its stop sequence.',
    params: [APPLICATION, WAIT],
    returns: TRUE,
    changes: true,
  },
  restart_application: {
    help: 'Stops what runs of a managed application, and starts it again.',
    params: [STRATEGY, APPLICATION, WAIT],
    returns: TRUE,
    changes: true,
  },
  start_process: {
    help: 'Starts processes, each on the instance that its rules and the strategy choose.',
    params: [STRATEGY, NAMESPEC, EXTRA_ARGS, WAIT],
    returns: TRUE,
    changes: true,
  },
  test_start_process: {
    help: 'Where start_process would put each process. Starts nothing.',
    params: [STRATEGY, NAMESPEC],
    returns: arrayOf(struct('StartPrediction')),
    changes: false,
  },
  start_any_process: {
    help: 'Starts the first matching process that is stopped and has somewhere to go. Gives its name.',
    params: [STRATEGY, regex('regex', 'A regular expression, looked for in each `group:name`.'), EXTRA_ARGS, WAIT],
    returns: STRING,
    changes: true,
  },
  stop_process: {
    help: 'Stops processes wherever they run.',
    params: [NAMESPEC, WAIT],
    returns: TRUE,
    changes: true,
  },
  restart_process: {
    help: 'Stops processes wherever they run, and starts them as start_process does.',
    params: [STRATEGY, NAMESPEC, EXTRA_ARGS, WAIT],
    returns: TRUE,
    changes: true,
  },
  conciliate: {
    help: 'Has the master settle the present conflicts. Gives false for USER, which settles nothing.',
    params: [choice('strategy', CONCILIATION_STRATEGIES)],
    returns: BOOLEAN,
    changes: true,
  },
  restart_sequence: {
    help: 'Goes through the whole start sequence again, starting whatever does not run.',
    params: [WAIT],
    returns: TRUE,
    changes: true,
  },
  restart: {
    help: 'Stops all applications in their stop sequence, and then reloads every instance.',
    params: [],
    returns: TRUE,
    changes: true,
  },
  shutdown: {
    help: 'Stops all applications in their stop sequence, and then shuts every instance down.',
    params: [],
    returns: TRUE,
    changes: true,
  },
  end_sync: {
    help: 'Ends the wait for other instances at start-up. Needs USER in synchro_options.',
    params: [optional(string('master', 'The instance that is to be master. By default, the usual choice.'), '')],
    returns: TRUE,
    changes: true,
  },
  change_log_level: {
    help: "Sets the level of this instance's messages about the cluster.",
    params: [choice('level_param', LOG_LEVELS, LOG_LEVEL_CODES)],
    returns: TRUE,
    changes: true,
  },
  get_statistics_status: {
    help: 'A struct of host_stats, process_stats and collecting_period, for this instance.',
    params: [],
    returns: struct('StatisticsStatus'),
    changes: false,
  },
  enable_host_statistics: {
    help: "Turns this instance's host statistics on or off, until the next reload.",
    params: [boolean('enable_host', 'Whether to give them out.')],
    returns: TRUE,
    changes: true,
  },
  enable_process_statistics: {
    help: "Turns this instance's process statistics on or off, until the next reload.",
    params: [boolean('enable_process', 'Whether to give them out.')],
    returns: TRUE,
    changes: true,
  },
  update_collecting_period: {
    help: "Sets this instance's stats_collecting_period, until the next reload.",
    params: [double('collecting_period', 'Seconds, from 1 to 3600.')],
    returns: TRUE,
    changes: true,
  },
} as const satisfies Declarations;
