import { STARTING_STRATEGIES } from '../../../rpc/contract/cluster-constants';
import type { StartPrediction } from '../../../rpc/contract/schemas/cluster';
import type { Action, Controller } from '../action';
import { forEachName } from '../failures';
import { callCluster, collectRows, meansAll, printTable, requireArguments, withStrategy, type Columns } from './common';
import { NAME_COLUMNS } from './status';

const STRATEGIES = `A STRATEGY is one of ${STARTING_STRATEGIES.join(', ')}.`;

async function managedApplications(ctl: Controller): Promise<string[]> {
  const all = await callCluster(ctl, '', 'supvisors.get_all_applications_info');
  return all.filter(({ managed }) => managed).map((row) => row.application_name);
}

async function allProcesses(ctl: Controller): Promise<string[]> {
  const all = await callCluster(ctl, '', 'supvisors.get_all_process_info');
  return all.map((row) => `${row.application_name}:${row.process_name}`);
}

const KINDS = {
  application: {
    operand: 'APPLICATION',
    completes: 'groups',
    every: managedApplications,
    what: 'managed applications',
  },
  process: { operand: 'TARGET', completes: 'targets', every: allProcesses, what: 'processes' },
} as const;

const PREDICTION_COLUMNS: Columns<StartPrediction> = {
  ...NAME_COLUMNS,
  State: (row) => row.state,
  Supervisor: (row) => row.running_identifiers,
  Reason: (row) => row.forced_reason,
};

/** Each action has the name of the method that it calls. */
function actionsOn(kind: keyof typeof KINDS): Action[] {
  const { operand, completes, every, what } = KINDS[kind];
  const named = async (ctl: Controller, names: string[]) => (meansAll(names) ? every(ctl) : names);
  const callForEachName = async (
    ctl: Controller,
    done: string,
    names: string[],
    callFor: (name: string) => Promise<true>,
  ) => {
    await forEachName(ctl, await named(ctl, names), async (name) => {
      await ctl.progress(name, callFor(name));
      ctl.print(`${name} ${done}`);
    });
  };
  const placementFields = {
    usage: `STRATEGY [${operand}...]`,
    help: [STRATEGIES, `With no ${operand}, all of them.`],
    completes: [STARTING_STRATEGIES, completes],
  };
  const startAction = (verb: 'start' | 'restart', summary: string): Action => ({
    name: `${verb}_${kind}`,
    summary,
    ...placementFields,
    run(ctl, args) {
      const [strategy, ...names] = withStrategy(args);
      return callForEachName(ctl, `${verb}ed: True`, names, (name) =>
        callCluster(ctl, name, `supvisors.${verb}_${kind}`, strategy, name),
      );
    },
  });
  return [
    startAction('start', `Start ${what} across the cluster`),
    startAction('restart', `Stop ${what}, and place and start them again`),
    {
      name: `stop_${kind}`,
      usage: `[${operand}...]`,
      summary: `Stop ${what}, wherever they run`,
      help: placementFields.help.slice(1),
      completes: [completes],
      run: (ctl, names) =>
        callForEachName(ctl, kind === 'process' ? 'stopped' : 'stopped: True', names, (name) =>
          callCluster(ctl, name, `supvisors.stop_${kind}`, name),
        ),
    },
    {
      name: `test_start_${kind}`,
      summary: `Show where start_${kind} would put each process`,
      ...placementFields,
      async run(ctl, args) {
        const [strategy, ...names] = withStrategy(args);
        const rows = await collectRows(ctl, await named(ctl, names), (name) =>
          callCluster(ctl, name, `supvisors.test_start_${kind}`, strategy, name),
        );
        printTable(ctl, PREDICTION_COLUMNS, rows);
      },
    },
  ];
}

async function startAny(ctl: Controller, strategy: string, regex: string, extra: string[] = []): Promise<void> {
  const name = await callCluster(ctl, `"${regex}"`, 'supvisors.start_any_process', strategy, regex, extra.join(' '));
  ctl.print(`${name} started`);
}

async function startEverywhere(ctl: Controller, args: string[]): Promise<void> {
  requireArguments(args, 1);
  const [name = '', ...extra] = args;
  for (const { identifier, error } of await callCluster(ctl, name, 'supvisors.all_start', name, extra.join(' '))) {
    if (error === '') ctl.print(`${name} started on ${identifier}: True`);
    else ctl.fail(`${name}: ERROR (${error} on ${identifier})`);
  }
}

export const COMMAND_ACTIONS: readonly Action[] = [
  ...actionsOn('application'),
  ...actionsOn('process'),
  {
    name: 'start_args',
    usage: 'PROCESS ARGUMENT...',
    checkedArguments: 1,
    summary: 'Start a process on this instance, with more arguments',
    completes: ['processes', []],
    async run(ctl, args) {
      requireArguments(args, 2);
      const [name = '', ...extra] = args;
      await callCluster(ctl, name, 'supvisors.start_args', name, extra.join(' '));
      ctl.print(`${name} started: True`);
    },
  },
  {
    name: 'start_process_args',
    usage: 'STRATEGY PROCESS ARGUMENT...',
    checkedArguments: 2,
    summary: 'Start a process somewhere in the cluster, with more arguments',
    help: [STRATEGIES],
    completes: [STARTING_STRATEGIES, 'processes', []],
    async run(ctl, args) {
      const [strategy, name = '', ...extra] = withStrategy(args, 3);
      await callCluster(ctl, name, 'supvisors.start_process', strategy, name, extra.join(' '));
      ctl.print(`${name} started: True`);
    },
  },
  {
    name: 'start_any_process',
    usage: 'STRATEGY REGEX...',
    summary: 'Start one stopped process for each regular expression',
    help: [STRATEGIES],
    completes: [STARTING_STRATEGIES, []],
    run(ctl, args) {
      const [strategy, ...regexes] = withStrategy(args, 2);
      return forEachName(ctl, regexes, (regex) => startAny(ctl, strategy, regex));
    },
  },
  {
    name: 'start_any_process_args',
    usage: 'STRATEGY REGEX ARGUMENT...',
    checkedArguments: 2,
    summary: 'Start one stopped process that matches, with more arguments',
    help: [STRATEGIES],
    completes: [STARTING_STRATEGIES, []],
    run(ctl, args) {
      const [strategy, regex = '', ...extra] = withStrategy(args, 3);
      return startAny(ctl, strategy, regex, extra);
    },
  },
  {
    name: 'all_start',
    usage: 'PROCESS',
    summary: 'Start a process on every instance that has it',
    completes: ['processes', []],
    run: (ctl, args) => startEverywhere(ctl, args.slice(0, 1)),
  },
  {
    name: 'all_start_args',
    usage: 'PROCESS ARGUMENT...',
    checkedArguments: 1,
    summary: 'Start a process on every instance that has it, with more arguments',
    completes: ['processes', []],
    run: startEverywhere,
  },
];
