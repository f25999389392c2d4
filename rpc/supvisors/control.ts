// Methods that concern the cluster as a whole.
import { favourite } from '../../lib/cluster/plan/election';
import { CONCILIATION_STRATEGIES, LOG_LEVELS, type Ending } from '../../lib/cluster/vocabulary';
import { fault } from '../faults';
import { method, type CallContext } from '../methods/method';
import { string } from '../methods/params';
import { choice, instancesNamed, ONCE_SYNCHRONISED, pictureIn, WAIT } from './arguments';
import { conduct } from './conduct';
import { clusterFault } from './faults';
import { clusterOf } from './registry';

const LOG_LEVEL_CODES = [50, 40, 30, 20, 10, 5, 3];

function end(context: CallContext, ending: Ending): Promise<true> {
  pictureIn(context, ONCE_SYNCHRONISED);
  return conduct(context, true, (stay) => stay.addTask({ kind: 'end', ending }));
}

export const CONTROL_METHODS = [
  method({
    name: 'conciliate',
    help: 'Has the master settle the present conflicts. Gives false for USER, which settles nothing.',
    params: [choice('strategy', CONCILIATION_STRATEGIES)],
    returns: 'boolean',
    changes: true,
    run(context, strategy) {
      pictureIn(context, ['CONCILIATION']);
      return strategy !== 'USER' && conduct(context, true, (stay) => stay.addTask({ kind: 'conciliate', strategy }));
    },
  }),
  method({
    name: 'restart_sequence',
    help: 'Goes through the whole start sequence again, starting whatever does not run.',
    params: [WAIT],
    returns: 'boolean',
    changes: true,
    run(context, wait) {
      pictureIn(context, ['OPERATION']);
      const cluster = clusterOf(context);
      return conduct(context, wait, async (stay) => {
        const { identifier, session } = stay.member;
        const task = await stay.addTask({ kind: 'distribute', from: { identifier, session }, everything: true });
        const isDone = () => !cluster.replica.tables.tasks.has(task) && cluster.picture.state !== 'DISTRIBUTION';
        await cluster.changes.until(isDone, stay.signal);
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
      const picture = pictureIn(context, ['INITIALIZATION']);
      if (!clusterOf(context).settings.options.synchro_options.includes('USER')) {
        throw clusterFault('NOT_APPLICABLE', 'synchro_options does not have USER');
      }
      const named = name === '' ? [favourite(picture)] : instancesNamed(picture, name).map(({ member }) => member);
      const [master] = named;
      if (named.length > 1) throw fault('INCORRECT_PARAMETERS', `${name} names several instances`);
      if (!master?.ready) throw fault('NOT_RUNNING', name);
      return conduct(context, true, async (stay) => {
        if (!(await stay.appoint(master))) throw clusterFault('BAD_SUPVISORS_STATE', 'there is a master already');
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
