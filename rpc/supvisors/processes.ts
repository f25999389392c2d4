import { runInNewContext } from 'node:vm';
import { regularExpression } from '../../lib/features/cluster/config/values';
import { NO_ROOM, type ClusterProcess } from '../../lib/features/cluster/view/applications';
import { areaFor, assign, type Assignment } from '../../lib/features/cluster/plan/starts';
import type { StartingStrategy } from '../../lib/features/cluster/enums';
import { errorMessage } from '../../lib/os/errors';
import { fault } from '../faults';
import { method, type CallContext } from '../methods/method';
import { string, type Param } from '../methods/params';
import { EXTRA_ARGS, NAMESPEC, viewIn, processesNamed, STRATEGY, WAIT } from './arguments';
import { runClusterJob, memberSessionOf, throwIfAny } from './run-job';

const MATCHING_MILLISECONDS = 500;

const REGEX: Param<RegExp> = {
  name: 'regex',
  type: 'string',
  help: 'A regular expression, looked for in each `group:name`.',
  convert(given) {
    const text = string('regex', '').convert(given);
    try {
      return regularExpression(text);
    } catch (error) {
      throw fault('INCORRECT_PARAMETERS', errorMessage(error));
    }
  },
};

/** A pattern that backtracks would freeze the daemon, which could then neither renew its lease nor fence. */
function matching(regex: RegExp, processes: readonly ClusterProcess[]): ClusterProcess[] {
  const search = () => processes.filter(({ namespec }) => regex.test(namespec));
  try {
    return runInNewContext('search()', { search }, { timeout: MATCHING_MILLISECONDS }) as ClusterProcess[];
  } catch {
    throw fault('INCORRECT_PARAMETERS', `regex takes more than ${MATCHING_MILLISECONDS} ms to match`);
  }
}

export function predictionStruct({ process, identifier }: Assignment) {
  const success = process.rules.waitExit ? 'EXITED' : 'RUNNING';
  return {
    application_name: process.group,
    process_name: process.name,
    state: identifier === undefined ? 'FATAL' : success,
    forced_reason: identifier === undefined ? NO_ROOM : '',
    running_identifiers: identifier === undefined ? [] : [identifier],
  };
}

export type PredictionStruct = ReturnType<typeof predictionStruct>;

function stoppedProcesses(context: CallContext, namespec: string): readonly ClusterProcess[] {
  const processes = processesNamed(viewIn(context, ['OPERATION']), namespec);
  const started = processes.find(({ state }) => ['STARTING', 'BACKOFF', 'RUNNING'].includes(state));
  if (started) throw fault('ALREADY_STARTED', started.namespec);
  return processes;
}

function predict(context: CallContext, strategy: StartingStrategy, processes: readonly ClusterProcess[]): Assignment[] {
  const planningInput = memberSessionOf(context).jobs.planningInput(strategy);
  return assign(planningInput, processes, areaFor(planningInput, processes));
}

/** Stops whatever runs of them first. */
function startAfresh(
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

export const PROCESS_METHODS = [
  method({
    name: 'start_process',
    help: 'Starts processes, each on the instance that its rules and the strategy choose.',
    params: [STRATEGY, NAMESPEC, EXTRA_ARGS, WAIT],
    returns: 'boolean',
    changes: true,
    run: (context, strategy, namespec, extraArgs, wait) =>
      startAfresh(context, stoppedProcesses(context, namespec), { strategy, extraArgs, wait }),
  }),
  method({
    name: 'test_start_process',
    help: 'Where start_process would put each process. Starts nothing.',
    params: [STRATEGY, NAMESPEC],
    returns: 'array',
    changes: false,
    run: (context, strategy, namespec) =>
      predict(context, strategy, stoppedProcesses(context, namespec)).map(predictionStruct),
  }),
  method({
    name: 'start_any_process',
    help: 'Starts the first matching process that is stopped and has somewhere to go. Gives its name.',
    params: [STRATEGY, REGEX, EXTRA_ARGS, WAIT],
    returns: 'string',
    changes: true,
    async run(context, strategy, regex, extraArgs, wait) {
      const { processes } = viewIn(context, ['OPERATION']);
      const { pending } = memberSessionOf(context).jobs.planningInput(strategy);
      const taken = new Set(pending.map(({ process }) => process.namespec));
      const chosen = matching(regex, [...processes.values()])
        .filter(({ namespec, copies }) => copies.length === 0 && !taken.has(namespec))
        .find((process) => predict(context, strategy, [process])[0]?.identifier);
      if (!chosen) throw fault('FAILED', `no process that matches ${regex.source} can be started`);
      await startAfresh(context, [chosen], { strategy, extraArgs, wait });
      return chosen.namespec;
    },
  }),
  method({
    name: 'stop_process',
    help: 'Stops processes wherever they run.',
    params: [NAMESPEC, WAIT],
    returns: 'boolean',
    changes: true,
    run(context, namespec, wait) {
      const processes = processesNamed(viewIn(context, ['OPERATION', 'CONCILIATION']), namespec);
      const copies = processes.flatMap((process) => process.copies);
      if (copies.length === 0) throw fault('NOT_RUNNING', namespec);
      return runClusterJob(context, wait, async ({ jobs }, jobContext) => {
        throwIfAny('STILL_RUNNING', await jobs.stopCopies(copies, jobContext));
      });
    },
  }),
  method({
    name: 'restart_process',
    help: 'Stops processes wherever they run, and starts them as start_process does.',
    params: [STRATEGY, NAMESPEC, EXTRA_ARGS, WAIT],
    returns: 'boolean',
    changes: true,
    run: (context, strategy, namespec, extraArgs, wait) =>
      startAfresh(context, processesNamed(viewIn(context, ['OPERATION']), namespec), { strategy, extraArgs, wait }),
  }),
];
