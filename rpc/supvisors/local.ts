// Methods that concern the processes of one instance.
import { toMonotonic } from '../../lib/features/cluster/view/structs';
import type { Overrides } from '../../lib/features/overrides/overrides';
import { OVERRIDES } from '../../lib/features/table';
import { errorMessage } from '../../lib/os/errors';
import type { ManagedProcess } from '../../lib/process/managed-process';
import { OverrideRefused } from '../../lib/supervisor/override-state';
import { fault } from '../contract/faults';
import type { SUPVISORS } from '../contract/namespaces/supvisors';
import type { LocalProcessInfo, StartOutcome } from '../contract/schemas/cluster';
import type { SomeHandlers } from '../methods/handlers';
import type { CallContext } from '../methods/method';
import { processNamed } from '../methods/names';
import { processesByName } from '../methods/process-info';
import { startProcess } from '../methods/starting';
import { processInfo } from '../process-info';
import { clusterFault } from './faults';
import { instancesNamed, processesNamed, requireState } from './lookup';
import { callOn } from './peers';
import { clusterOf } from './registry';
import { runClusterJob } from './run-job';

function localStruct(context: CallContext, process: ManagedProcess): LocalProcessInfo {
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

async function innerInfo(context: CallContext, name: string): Promise<LocalProcessInfo[]> {
  const asked = instancesNamed(clusterOf(context).view, name).map(({ identifier }) =>
    callOn(context, identifier, 'supvisors.get_all_local_process_info'),
  );
  return (await Promise.all(asked)).flat();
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
  requireState(context, ['OPERATION']);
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

export const LOCAL_HANDLERS = {
  get_all_local_process_info: (context) =>
    processesByName(context.supervisor).map((process) => localStruct(context, process)),
  get_local_process_info: (context, namespec) => localStruct(context, processNamed(context.supervisor, namespec)),
  get_all_inner_process_info: innerInfo,
  async get_inner_process_info(context, identifier, namespec) {
    const wanted = processesNamed(clusterOf(context).view, namespec);
    const all = await innerInfo(context, identifier);
    const found = all.filter((info) => wanted.some(({ group, name }) => group === info.group && name === info.name));
    if (found.length === 0) throw fault('FAILED', `${namespec} is unknown on ${identifier}`);
    return found;
  },
  start_args(context, namespec, extraArgs, wait) {
    const process = processNamed(context.supervisor, namespec);
    if (process.forbidden) throw clusterFault('DISABLED', namespec);
    if (process.isDown) clusterOf(context).local.setExtraArgs(process.fullName, extraArgs);
    return startProcess(context.supervisor, namespec, wait);
  },
  all_start: startEverywhere,
  update_numprocs(context, program, numprocs, wait, lazy) {
    if (numprocs < 1) throw fault('INCORRECT_PARAMETERS', 'numprocs must be at least 1');
    return override(context, program, wait, (overrides) => overrides.scale(program, numprocs, { lazy, idle: true }));
  },
  enable: (context, program, wait) =>
    override(context, program, wait, (overrides) => overrides.enable(program, { autostart: false })),
  disable: (context, program, wait) => override(context, program, wait, (overrides) => overrides.disable(program)),
} satisfies SomeHandlers<typeof SUPVISORS>;
