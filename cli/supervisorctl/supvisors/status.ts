import { timeOfDay } from '../../../lib/logs/timestamps';
import type {
  ApplicationRulesInfo,
  ClusterProcessInfo,
  ClusterStatus,
  LocalProcessInfo,
  ProcessRulesInfo,
} from '../../../rpc/contract/schemas/cluster';
import type { Action, Controller } from '../action';
import { callCluster, collectRows, formatCell, meansAll, printTable, type Columns } from './common';

const clockTime = (seconds: number) => (seconds === 0 ? '' : timeOfDay(seconds * 1000));

export const NAME_COLUMNS: Columns<{ application_name: string; process_name: string }> = {
  Application: (row) => row.application_name,
  Process: (row) => row.process_name,
};

const PROCESS_COLUMNS: Columns<ClusterProcessInfo> = {
  ...NAME_COLUMNS,
  State: (row) => row.statename,
  Expected: (row) => (row.statename === 'EXITED' ? row.expected_exit : ''),
  Supervisor: (row) => row.identifiers,
};

/** Shows what `every` gives, or what `each` gives for each name. */
function listAction<Row>(
  every: (ctl: Controller) => Promise<Row[]>,
  each: (ctl: Controller, name: string) => Promise<Row[]>,
  columns: Columns<Row>,
): Action['run'] {
  return async (ctl, names) => {
    printTable(ctl, columns, await (meansAll(names) ? every(ctl) : collectRows(ctl, names, (name) => each(ctl, name))));
  };
}

async function applicationNames(ctl: Controller): Promise<string[]> {
  return (await callCluster(ctl, '', 'supvisors.get_all_applications_info')).map((row) => row.application_name);
}

export const STATUS_ACTIONS: readonly Action[] = [
  {
    name: 'sversion',
    summary: 'Print the version of the Supvisors interface',
    run: async (ctl) => ctl.print(await callCluster(ctl, '', 'supvisors.get_api_version')),
  },
  {
    name: 'sstate',
    summary: 'Show the state of the cluster',
    async run(ctl) {
      const columns: Columns<ClusterStatus> = {
        State: (row) => row.fsm_statename,
        Discovery: (row) => row.discovery_mode,
        Master: (row) => row.master_identifier,
        Starting: (row) => row.starting_jobs,
        Stopping: (row) => row.stopping_jobs,
      };
      printTable(ctl, columns, [await callCluster(ctl, '', 'supvisors.get_supvisors_state')]);
    },
  },
  {
    name: 'master',
    summary: 'Print the identifier of the master',
    run: async (ctl) => ctl.print(await callCluster(ctl, '', 'supvisors.get_master_identifier')),
  },
  {
    name: 'strategies',
    summary: 'Show the configured strategies',
    async run(ctl) {
      const strategies = await callCluster(ctl, '', 'supvisors.get_strategies');
      ctl.print(`Auto-fencing: ${formatCell(strategies['auto-fencing'])}`);
      ctl.print(`Conciliation: ${strategies.conciliation}`);
      ctl.print(`Starting: ${strategies.starting}`);
    },
  },
  {
    name: 'instance_status',
    usage: '[INSTANCE...]',
    summary: 'Show the state and load of instances',
    run: listAction(
      (ctl) => callCluster(ctl, '', 'supvisors.get_all_instances_info'),
      (ctl, name) => callCluster(ctl, name, 'supvisors.get_instance_info', name),
      {
        Nickname: (row) => row.nick_identifier,
        'Supvisors identifier': (row) => row.identifier,
        Host: (row) => row.node_name,
        Port: (row) => row.port,
        State: (row) => row.statename,
        Load: (row) => `${row.loading}%`,
        Processes: (row) => (row.process_failure ? 'Error' : ''),
        Master: (row) => row.master_identifier === row.identifier,
        Starting: (row) => row.starting_jobs,
        Stopping: (row) => row.stopping_jobs,
      },
    ),
  },
  {
    name: 'application_info',
    usage: '[APPLICATION...]',
    summary: 'Show the state and failures of applications',
    completes: ['groups'],
    run: listAction(
      (ctl) => callCluster(ctl, '', 'supvisors.get_all_applications_info'),
      async (ctl, name) => [await callCluster(ctl, name, 'supvisors.get_application_info', name)],
      {
        Application: (row) => row.application_name,
        State: (row) => row.statename,
        Major: (row) => row.major_failure,
        Minor: (row) => row.minor_failure,
      },
    ),
  },
  {
    name: 'sstatus',
    usage: '[TARGET...]',
    summary: 'Show the state of processes across the cluster, and where they run',
    completes: ['targets'],
    run: listAction(
      (ctl) => callCluster(ctl, '', 'supvisors.get_all_process_info'),
      (ctl, name) => callCluster(ctl, name, 'supvisors.get_process_info', name),
      PROCESS_COLUMNS,
    ),
  },
  {
    name: 'local_status',
    usage: '[TARGET...]',
    summary: "Show this instance's processes, with their extra arguments",
    completes: ['targets'],
    async run(ctl, names) {
      const all = await callCluster(ctl, '', 'supvisors.get_all_local_process_info');
      const rows = (meansAll(names) ? ['all'] : names).flatMap((wanted) => {
        const spellings = ({ group, name }: LocalProcessInfo) => [
          'all',
          `${group}:*`,
          `${group}:${name}`,
          group === name && name,
        ];
        const found = all.filter((row) => spellings(row).includes(wanted));
        if (found.length === 0 && wanted !== 'all') ctl.fail(`${wanted}: ERROR (no such process)`);
        return found;
      });
      const columns: Columns<LocalProcessInfo> = {
        Application: (row) => row.group,
        Process: (row) => row.name,
        Disabled: (row) => row.disabled,
        State: (row) => row.statename,
        Start: (row) => clockTime(row.start),
        Now: (row) => clockTime(row.now),
        PID: (row) => row.pid,
        'Extra args': (row) => row.extra_args,
      };
      printTable(ctl, columns, rows);
    },
  },
  {
    name: 'application_rules',
    usage: '[APPLICATION...]',
    summary: 'Show the rules of applications',
    completes: ['groups'],
    async run(ctl, names) {
      const columns: Columns<ApplicationRulesInfo> = {
        Application: (row) => row.application_name,
        Managed: (row) => row.managed,
        Distribution: (row) => row.distribution,
        Supervisor: (row) => row.identifiers,
        Start: (row) => row.start_sequence,
        Stop: (row) => row.stop_sequence,
        Starting: (row) => row.starting_strategy,
        Starting_Failure: (row) => row.starting_failure_strategy,
        Running_Failure: (row) => row.running_failure_strategy,
      };
      const wanted = meansAll(names) ? await applicationNames(ctl) : names;
      const rows = await collectRows(ctl, wanted, async (name) => [
        await callCluster(ctl, name, 'supvisors.get_application_rules', name),
      ]);
      printTable(ctl, columns, rows);
    },
  },
  {
    name: 'process_rules',
    usage: '[TARGET...]',
    summary: 'Show the rules of processes',
    completes: ['targets'],
    async run(ctl, names) {
      const columns: Columns<ProcessRulesInfo> = {
        ...NAME_COLUMNS,
        Start: (row) => row.start_sequence,
        Stop: (row) => row.stop_sequence,
        Required: (row) => row.required,
        WaitExit: (row) => row.wait_exit,
        Loading: (row) => `${row.expected_loading}%`,
        Strategy: (row) => row.running_failure_strategy,
        Supervisor: (row) => row.identifiers,
      };
      const wanted = meansAll(names) ? (await applicationNames(ctl)).map((name) => `${name}:*`) : names;
      const rows = await collectRows(ctl, wanted, (name) =>
        callCluster(ctl, name, 'supvisors.get_process_rules', name),
      );
      printTable(ctl, columns, rows);
    },
  },
  {
    name: 'conflicts',
    summary: 'Show the managed processes that run more than once',
    run: async (ctl) => printTable(ctl, PROCESS_COLUMNS, await callCluster(ctl, '', 'supvisors.get_conflicts')),
  },
];
