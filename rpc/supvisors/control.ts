// Methods that concern the cluster as a whole.
import { preferredMaster } from '../../lib/features/cluster/plan/election';
import { CONCILIATION_STRATEGIES, LOG_LEVELS, type EndAction } from '../../lib/features/cluster/enums';
import { fault } from '../faults';
import { method, type CallContext } from '../methods/method';
import { string } from '../methods/params';
import { choice, instancesNamed, ONCE_SYNCHRONISED, viewIn, WAIT } from './arguments';
import { runClusterJob } from './run-job';
import { clusterFault } from './faults';
import { clusterOf } from './registry';

const LOG_LEVEL_CODES = [50, 40, 30, 20, 10, 5, 3];

function end(context: CallContext, ending: EndAction): Promise<true> {
  viewIn(context, ONCE_SYNCHRONISED);
  return runClusterJob(context, true, (memberSession) => memberSession.addTask({ kind: 'end', ending }));
}

export const CONTROL_METHODS = [
  method({
    name: 'conciliate',
    help: 'Has the master settle the present conflicts. Gives false for USER, which settles nothing.',
    params: [choice('strategy', CONCILIATION_STRATEGIES)],
    returns: 'boolean',
    changes: true,
    run(context, strategy) {
      viewIn(context, ['CONCILIATION']);
      return (
        strategy !== 'USER' &&
        runClusterJob(context, true, (memberSession) => memberSession.addTask({ kind: 'conciliate', strategy }))
      );
    },
  }),
  method({
    name: 'restart_sequence',
    help: 'Goes through the whole start sequence again, starting whatever does not run.',
    params: [WAIT],
    returns: 'boolean',
    changes: true,
    run(context, wait) {
      viewIn(context, ['OPERATION']);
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
  }),
  method({
    name: 'restart',
    help: 'Stops all applications in their stop sequence, and then reloads every instance.',
    params: [],
    returns: 'boolean',
    changes: true,
    run: (context) => end(context, 'RESTART'),
  }),
  method({
    name: 'shutdown',
    help: 'Stops all applications in their stop sequence, and then shuts every instance down.',
    params: [],
    returns: 'boolean',
    changes: true,
    run: (context) => end(context, 'SHUTDOWN'),
  }),
  method({
    name: 'end_sync',
    help: 'Ends the wait for other instances at start-up. Needs USER in synchro_options.',
    params: [string('master', 'The instance that is to be master. By default, the usual choice.', '')],
    returns: 'boolean',
    changes: true,
    run(context, name) {
      const view = viewIn(context, ['INITIALIZATION']);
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
  }),
  method({
    name: 'change_log_level',
    help: "Sets the level of this instance's messages about the cluster.",
    params: [choice('level_param', LOG_LEVELS, LOG_LEVEL_CODES)],
    returns: 'boolean',
    changes: true,
    run(context, level) {
      clusterOf(context).log.level = level;
      return true;
    },
  }),
];
