import { SUPERVISOR_VERSION } from '../../lib/os/installation';
import type { SUPERVISOR } from '../contract/namespaces/supervisor';
import { cannotReread } from './configuration';
import type { SomeHandlers } from './handlers';

export const DAEMON_HANDLERS = {
  getAPIVersion: () => '3.0',
  getSupervisorVersion: () => SUPERVISOR_VERSION,
  getIdentification: ({ supervisor }) => supervisor.settings.identifier,
  getPID: () => process.pid,
  // In any other state the call is answered with SHUTDOWN_STATE.
  getState: () => ({ statecode: 1, statename: 'RUNNING' }),
  shutdown({ daemon }) {
    daemon.shutdown();
    return true;
  },
  restart: ({ daemon }) => daemon.restart().then(() => true, cannotReread),
  sendRemoteCommEvent({ supervisor }, kind, data) {
    supervisor.events.publish({ type: 'remote', kind, data });
    return true;
  },
} satisfies SomeHandlers<typeof SUPERVISOR>;
