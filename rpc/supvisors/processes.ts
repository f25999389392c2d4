import type { StartingStrategy } from '../../lib/features/cluster/enums';
import { areaFor, assign, type Assignment } from '../../lib/features/cluster/plan/starts';
import { NO_ROOM, type ClusterProcess } from '../../lib/features/cluster/view/applications';
import { TooMuchWork, type Pattern } from '../../lib/features/patterns/pattern';
import { fault } from '../contract/faults';
import type { SUPVISORS } from '../contract/namespaces/supvisors';
import type { StartPrediction } from '../contract/schemas/cluster';
import type { SomeHandlers } from '../methods/handlers';
import type { CallContext } from '../methods/method';
import { processesNamed, requireState } from './lookup';
import { memberSessionOf, runClusterJob, throwIfAny } from './run-job';

const MATCHING_STEPS = 20_000_000;

/** A search without end would freeze the daemon, which could then neither renew its lease nor fence. */
function matching(regex: Pattern, processes: readonly ClusterProcess[]): ClusterProcess[] {
  const budget = { steps: MATCHING_STEPS };
  try {
    return processes.filter(({ namespec }) => regex.find(namespec, budget) !== undefined);
  } catch (error) {
    if (!(error instanceof TooMuchWork)) throw error;
    throw fault('INCORRECT_PARAMETERS', `regex takes more than ${MATCHING_STEPS} steps to match`);
  }
}

export function predictionStruct({ process, identifier }: Assignment): StartPrediction {
  const success = process.rules.waitExit ? 'EXITED' : 'RUNNING';
  return {
    application_name: process.group,
    process_name: process.name,
    state: identifier === undefined ? 'FATAL' : success,
    forced_reason: identifier === undefined ? NO_ROOM : '',
    running_identifiers: identifier === undefined ? [] : [identifier],
  };
}

function stoppedProcesses(context: CallContext, namespec: string): readonly ClusterProcess[] {
  const processes = processesNamed(requireState(context, ['OPERATION']), namespec);
  const started = processes.find(({ state }) => ['STARTING', 'BACKOFF', 'RUNNING'].includes(state));
  if (started) throw fault('ALREADY_STARTED', started.namespec);
  return processes;
}

function predict(context: CallContext, strategy: StartingStrategy, processes: readonly ClusterProcess[]): Assignment[] {
  const planningInput = memberSessionOf(context).jobs.planningInput(strategy);
  return assign(planningInput, processes, areaFor(planningInput, processes));
}

/** Stops any running copies of the processes, and then starts them. */
function stopThenStart(
  context: CallContext,
  processes: readonly ClusterProcess[],
  { wait, ...how }: { strategy: StartingStrategy; extraArgs: string; wait: boolean },
): Promise<true> {
  return runClusterJob(context, wait, async ({ jobs }, jobContext) => {
    const copies = processes.flatMap((process) => process.copies);
    if (copies.length > 0) throwIfAny('STILL_RUNNING', await jobs.stopCopies(copies, jobContext));
    const failures = await jobs.startProcesses(processes, { ...jobContext, ...how });
    throwIfAny(failures.some(({ reason }) => reason === NO_ROOM) ? 'ABNORMAL_TERMINATION' : 'NOT_RUNNING', failures);
  });
}

export const PROCESS_HANDLERS = {
  start_process: (context, strategy, namespec, extraArgs, wait) =>
    stopThenStart(context, stoppedProcesses(context, namespec), { strategy, extraArgs, wait }),
  test_start_process: (context, strategy, namespec) =>
    predict(context, strategy, stoppedProcesses(context, namespec)).map(predictionStruct),
  async start_any_process(context, strategy, regex, extraArgs, wait) {
    const { processes } = requireState(context, ['OPERATION']);
    const { pending } = memberSessionOf(context).jobs.planningInput(strategy);
    const taken = new Set(pending.map(({ process }) => process.namespec));
    const chosen = matching(regex, [...processes.values()])
      .filter(({ namespec, copies }) => copies.length === 0 && !taken.has(namespec))
      .find((process) => predict(context, strategy, [process])[0]?.identifier);
    if (!chosen) throw fault('FAILED', `no process that matches ${regex.source} can be started`);
    await stopThenStart(context, [chosen], { strategy, extraArgs, wait });
    return chosen.namespec;
  },
  stop_process(context, namespec, wait) {
    const processes = processesNamed(requireState(context, ['OPERATION', 'CONCILIATION']), namespec);
    const copies = processes.flatMap((process) => process.copies);
    if (copies.length === 0) throw fault('NOT_RUNNING', namespec);
    return runClusterJob(context, wait, async ({ jobs }, jobContext) => {
      throwIfAny('STILL_RUNNING', await jobs.stopCopies(copies, jobContext));
    });
  },
  restart_process: (context, strategy, namespec, extraArgs, wait) =>
    stopThenStart(context, processesNamed(requireState(context, ['OPERATION']), namespec), {
      strategy,
      extraArgs,
      wait,
    }),
} satisfies SomeHandlers<typeof SUPVISORS>;
