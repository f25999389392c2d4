// Methods that concern the cluster as a whole.
import type { EndAction } from '../../lib/features/cluster/enums';
import { preferredMaster } from '../../lib/features/cluster/plan/election';
import { fault } from '../contract/faults';
import type { SUPVISORS } from '../contract/namespaces/supvisors';
import type { SomeHandlers } from '../methods/handlers';
import type { CallContext } from '../methods/method';
import { clusterFault } from './faults';
import { instancesNamed, ONCE_SYNCHRONISED, requireState } from './lookup';
import { clusterOf } from './registry';
import { runClusterJob } from './run-job';

function end(context: CallContext, ending: EndAction): Promise<true> {
  requireState(context, ONCE_SYNCHRONISED);
  return runClusterJob(context, true, (memberSession) => memberSession.addTask({ kind: 'end', ending }));
}

export const CONTROL_HANDLERS = {
  conciliate(context, strategy) {
    requireState(context, ['CONCILIATION']);
    return (
      strategy !== 'USER' &&
      runClusterJob(context, true, (memberSession) => memberSession.addTask({ kind: 'conciliate', strategy }))
    );
  },
  restart_sequence(context, wait) {
    requireState(context, ['OPERATION']);
    const cluster = clusterOf(context);
    return runClusterJob(context, wait, async (memberSession) => {
      const { identifier, session } = memberSession.member;
      const task = await memberSession.addTask({
        kind: 'distribute',
        from: { identifier, session },
        everything: true,
      });
      const isDone = () => !cluster.replica.tables.tasks.has(task) && cluster.view.state !== 'DISTRIBUTION';
      await cluster.changes.until(isDone, memberSession.signal);
    });
  },
  restart: (context) => end(context, 'RESTART'),
  shutdown: (context) => end(context, 'SHUTDOWN'),
  end_sync(context, name) {
    const view = requireState(context, ['INITIALIZATION']);
    if (!clusterOf(context).settings.options.synchro_options.includes('USER')) {
      throw clusterFault('NOT_APPLICABLE', 'synchro_options does not have USER');
    }
    const named = name === '' ? [preferredMaster(view)] : instancesNamed(view, name).map(({ member }) => member);
    const [master] = named;
    if (named.length > 1) throw fault('INCORRECT_PARAMETERS', `${name} names several instances`);
    if (!master?.ready) throw fault('NOT_RUNNING', name);
    return runClusterJob(context, true, async (memberSession) => {
      if (!(await memberSession.appoint(master)))
        throw clusterFault('BAD_SUPVISORS_STATE', 'there is a master already');
    });
  },
  change_log_level(context, level) {
    clusterOf(context).log.setLevel(level);
    return true;
  },
} satisfies SomeHandlers<typeof SUPVISORS>;
