import { SUPERVISOR_VERSION } from '../../lib/os/installation';
import { cannotReread } from './configuration';
import { method, type CallContext, type TypeName } from './method';
import { string } from './params';

const query = (name: string, returns: TypeName, help: string, run: (context: CallContext) => unknown) =>
  method({ name, help, params: [], returns, changes: false, run });

export const DAEMON_METHODS = [
  { ...query('getAPIVersion', 'string', 'The version of this interface: 3.0.', () => '3.0'), aliases: ['getVersion'] },
  query('getSupervisorVersion', 'string', 'The release of Supervisor that we stand in for.', () => SUPERVISOR_VERSION),
  query('getIdentification', 'string', 'The `identifier` setting.', ({ supervisor }) => supervisor.settings.identifier),
  query('getPID', 'int', "The daemon's process id.", () => process.pid),
  // In any other state the call is answered with SHUTDOWN_STATE.
  query('getState', 'struct', "The daemon's statecode and statename.", () => ({ statecode: 1, statename: 'RUNNING' })),
  method({
    name: 'shutdown',
    help: 'Stops every process and ends the daemon. Answers at once.',
    params: [],
    returns: 'boolean',
    changes: true,
    run({ daemon }) {
      daemon.shutdown();
      return true;
    },
  }),
  method({
    name: 'restart',
    help: 'Stops every process and starts over from the config. If that is broken, nothing stops: CANT_REREAD says why.',
    params: [],
    returns: 'boolean',
    changes: true,
    run: ({ daemon }) => daemon.restart().then(() => true, cannotReread),
  }),
  method({
    name: 'sendRemoteCommEvent',
    help: 'Sends a REMOTE_COMMUNICATION event to the listeners.',
    params: [string('type', 'Goes into the first line of the payload.'), string('data', 'The rest of the payload.')],
    returns: 'boolean',
    changes: true,
    duringShutdown: true,
    run({ supervisor }, kind, data) {
      supervisor.events.publish({ type: 'remote', kind, data });
      return true;
    },
  }),
];
