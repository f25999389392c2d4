import type { ClusterState } from '../../lib/features/cluster/enums';
import type { Jobs, StartJobContext } from '../../lib/features/cluster/jobs';
import { isSequenced } from '../../lib/features/cluster/plan/sequence';
import { predictSequence } from '../../lib/features/cluster/plan/starts';
import type { Application } from '../../lib/features/cluster/view/applications';
import { fault } from '../contract/faults';
import type { SUPVISORS } from '../contract/namespaces/supvisors';
import type { SomeHandlers } from '../methods/handlers';
import type { CallContext } from '../methods/method';
import { clusterFault } from './faults';
import { applicationNamed, requireState } from './lookup';
import { predictionStruct } from './processes';
import { memberSessionOf, runClusterJob, throwIfAny } from './run-job';

function managedApplication(context: CallContext, name: string, ...states: ClusterState[]): Application {
  const application = applicationNamed(requireState(context, states), name);
  if (!application.rules.managed) throw clusterFault('NOT_MANAGED', name);
  return application;
}

function stoppedApplication(context: CallContext, name: string): Application {
  const application = managedApplication(context, name, 'OPERATION');
  if (application.state !== 'STOPPED') throw fault('ALREADY_STARTED', name);
  return application;
}

/** Throws if a required process fails to start, or if all of them do. */
async function start(jobs: Jobs, { name, processes }: Application, jobContext: StartJobContext): Promise<void> {
  const failures = await jobs.startApplication(name, jobContext);
  const isTotal = failures.length === processes.filter(isSequenced).length;
  if (isTotal || failures.some(({ process }) => process.rules.required)) throwIfAny('NOT_RUNNING', failures);
}

function checkSequenced({ name, processes }: Application): void {
  if (!processes.some(isSequenced)) throw fault('ABNORMAL_TERMINATION', `no process of ${name} has a start_sequence`);
}

export const APPLICATION_HANDLERS = {
  start_application(context, strategy, name, wait) {
    const application = stoppedApplication(context, name);
    checkSequenced(application);
    return runClusterJob(context, wait, ({ jobs }, jobContext) =>
      start(jobs, application, { ...jobContext, strategy }),
    );
  },
  test_start_application(context, strategy, name) {
    const application = stoppedApplication(context, name);
    return predictSequence(memberSessionOf(context).jobs.planningInput(strategy), application).map(predictionStruct);
  },
  stop_application(context, name, wait) {
    const { processes } = managedApplication(context, name, 'OPERATION', 'CONCILIATION');
    if (processes.every(({ copies }) => copies.length === 0)) throw fault('NOT_RUNNING', name);
    return runClusterJob(context, wait, async ({ jobs }, jobContext) => {
      throwIfAny('STILL_RUNNING', await jobs.stopApplication(name, jobContext));
    });
  },
  restart_application(context, strategy, name, wait) {
    const application = managedApplication(context, name, 'OPERATION');
    checkSequenced(application);
    return runClusterJob(context, wait, async ({ jobs }, jobContext) => {
      throwIfAny('STILL_RUNNING', await jobs.stopApplication(name, jobContext));
      await start(jobs, application, { ...jobContext, strategy });
    });
  },
} satisfies SomeHandlers<typeof SUPVISORS>;
