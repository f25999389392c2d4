// Methods that concern the processes of one instance.
import { toMonotonic } from '../../lib/features/cluster/view/structs';
import { OVERRIDES } from '../../lib/features/table';
import { errorMessage } from '../../lib/os/errors';
import type { Overrides } from '../../lib/features/overrides/overrides';
import { OverrideRefused } from '../../lib/supervisor/override-state';
import type { ManagedProcess } from '../../lib/process/managed-process';
import { fault } from '../faults';
import { startProcess } from '../methods/commands';
import { method, type CallContext } from '../methods/method';
import { processNamed } from '../methods/names';
import { boolean, int, string } from '../methods/params';
import { processesByName } from '../methods/process-info';
import { processInfo } from '../process-info';
import { EXTRA_ARGS, IDENTIFIER, instancesNamed, NAMESPEC, viewIn, processesNamed, WAIT } from './arguments';
import { runClusterJob } from './run-job';
import { clusterFault } from './faults';
import { callOn } from './peers';
import { clusterOf } from './registry';

const PROGRAM = string('program_name', 'The name of a [program:x] section.');
const PROCESS = string('namespec', 'A process, as `name` or `group:name`.');

function localStruct(context: CallContext, process: ManagedProcess) {
  const { local } = clusterOf(context);
  const { settings, record } = process;
  const wallTime = context.supervisor.clock.wallTime();
  const { stdout_logfile, stderr_logfile, ...info } = processInfo(process, wallTime);
  return {
    ...info,
    expected: info.spawnerr === '',
    start_monotonic: toMonotonic(record.startTime),
    stop_monotonic: toMonotonic(record.stopTime),
    now_monotonic: toMonotonic(wallTime),
    startsecs: settings.startsecs,
    stopwaitsecs: settings.stopwaitsecs,
    extra_args: local.extraArgs(process),
    disabled: process.forbidden !== undefined,
    program_name: settings.programName,
    process_index: local.indexOf(process),
    has_stdout: stdout_logfile !== '',
    has_stderr: stderr_logfile !== '',
  };
}

export type LocalProcessStruct = ReturnType<typeof localStruct>;

async function innerInfo(context: CallContext, name: string): Promise<LocalProcessStruct[]> {
  const asked = instancesNamed(clusterOf(context).view, name).map(({ identifier }) =>
    callOn(context, identifier, 'supvisors.get_all_local_process_info'),
  );
  return ((await Promise.all(asked)) as LocalProcessStruct[][]).flat();
}

export interface StartOutcome {
  readonly identifier: string;
  /** Empty if it started. */
  readonly error: string;
}

function startEverywhere(context: CallContext, namespec: string, extraArgs: string): Promise<StartOutcome[]> {
  const { view } = clusterOf(context);
  const reports = processesNamed(view, namespec).flatMap((process) => process.reports);
  const knowing = new Set(reports.map(({ identifier }) => identifier));
  const start = async (identifier: string) => {
    const starting = callOn(context, identifier, 'supvisors.start_args', namespec, extraArgs);
    return { identifier, error: await starting.then(() => '', errorMessage) };
  };
  const running = view.instances.filter(({ state, identifier }) => state === 'RUNNING' && knowing.has(identifier));
  return Promise.all(running.map(({ identifier }) => start(identifier)));
}

/** Answers once the rest of the cluster can see the change. */
async function override(
  context: CallContext,
  program: string,
  wait: boolean,
  change: (overrides: Overrides) => Promise<unknown>,
): Promise<true> {
  viewIn(context, ['OPERATION']);
  const programs = context.supervisor.groups.flatMap(({ settings }) => settings.programs);
  if (!programs.some(({ name }) => name === program)) throw fault('BAD_NAME', program);
  return runClusterJob(context, wait, async (memberSession) => {
    await change(await context.supervisor.feature(OVERRIDES)).catch((error: unknown) => {
      if (!(error instanceof OverrideRefused)) throw error;
      throw error.problem === 'bad count'
        ? clusterFault('NOT_APPLICABLE', error.message)
        : fault('FAILED', error.message);
    });
    await memberSession.flushed();
  });
}

export const LOCAL_METHODS = [
  method({
    name: 'get_all_local_process_info',
    help: 'The struct of get_local_process_info for every process of this instance.',
    params: [],
    returns: 'array',
    changes: false,
    run: (context) => processesByName(context.supervisor).map((process) => localStruct(context, process)),
  }),
  method({
    name: 'get_local_process_info',
    help: 'What this instance knows of one of its processes, with its extra arguments and whether it is disabled.',
    params: [PROCESS],
    returns: 'struct',
    changes: false,
    run: (context, namespec) => localStruct(context, processNamed(context.supervisor, namespec)),
  }),
  method({
    name: 'get_all_inner_process_info',
    help: 'get_all_local_process_info, as another instance answers it.',
    params: [IDENTIFIER],
    returns: 'array',
    changes: false,
    run: innerInfo,
  }),
  method({
    name: 'get_inner_process_info',
    help: 'get_local_process_info for each process of that name, as another instance answers it.',
    params: [IDENTIFIER, NAMESPEC],
    returns: 'array',
    changes: false,
    async run(context, identifier, namespec) {
      const wanted = processesNamed(clusterOf(context).view, namespec);
      const all = await innerInfo(context, identifier);
      const found = all.filter((info) => wanted.some(({ group, name }) => group === info.group && name === info.name));
      if (found.length === 0) throw fault('FAILED', `${namespec} is unknown on ${identifier}`);
      return found;
    },
  }),
  method({
    name: 'start_args',
    help: 'Starts a process on this instance, with more arguments.',
    params: [PROCESS, EXTRA_ARGS, WAIT],
    returns: 'boolean',
    changes: true,
    run(context, namespec, extraArgs, wait) {
      const process = processNamed(context.supervisor, namespec);
      if (process.forbidden) throw clusterFault('DISABLED', namespec);
      if (process.isDown) clusterOf(context).local.setExtraArgs(process.fullName, extraArgs);
      return startProcess(process, namespec, wait);
    },
  }),
  method({
    name: 'all_start',
    help: 'Calls start_args on every instance that has the process. Gives a struct of identifier and error for each.',
    params: [PROCESS, EXTRA_ARGS],
    returns: 'array',
    changes: true,
    run: startEverywhere,
  }),
  method({
    name: 'update_numprocs',
    help: 'Gives a program of this instance that many processes. New ones are not started unless they have autostart.',
    params: [
      PROGRAM,
      int('numprocs', 'At least 1.'),
      WAIT,
      boolean('lazy', 'Let surplus processes end by themselves, and remove them then.', false),
    ],
    returns: 'boolean',
    changes: true,
    run(context, program, numprocs, wait, lazy) {
      if (numprocs < 1) throw fault('INCORRECT_PARAMETERS', 'numprocs must be at least 1');
      return override(context, program, wait, (overrides) => overrides.scale(program, numprocs, { lazy, idle: true }));
    },
  }),
  method({
    name: 'enable',
    help: 'Lets the processes of a program be started on this instance again.',
    params: [PROGRAM, WAIT],
    returns: 'boolean',
    changes: true,
    run: (context, program, wait) =>
      override(context, program, wait, (overrides) => overrides.enable(program, { autostart: false })),
  }),
  method({
    name: 'disable',
    help: 'Stops the processes of a program on this instance, and keeps them from being started here.',
    params: [PROGRAM, WAIT],
    returns: 'boolean',
    changes: true,
    run: (context, program, wait) => override(context, program, wait, (overrides) => overrides.disable(program)),
  }),
];
