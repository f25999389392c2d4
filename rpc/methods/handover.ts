import { errorMessage } from '../../lib/os/errors';
import { Fault, fault } from '../faults';
import { method } from './method';

function failed(error: unknown): never {
  throw error instanceof Fault ? error : fault('FAILED', errorMessage(error));
}

export const HANDOVER_METHODS = [
  method({
    name: 'upgrade',
    help: 'Replaces the daemon in place with what is installed, and gives that version. FAILED says why it did not.',
    params: [],
    returns: 'string',
    changes: true,
    run: ({ daemon }) => daemon.upgrade().catch(failed),
  }),
  method({
    name: 'getUpgrades',
    help: 'The `count` of upgrades that this daemon has been through, and the `failure` of the last attempt, if any.',
    params: [],
    returns: 'struct',
    changes: false,
    run: ({ daemon }) => ({ ...daemon.upgrades }),
  }),
  method({
    name: 'shutdownAndKeep',
    help: 'Ends the daemon and leaves the programs running, for the next daemon to adopt. Needs `adopt=true`.',
    params: [],
    returns: 'boolean',
    changes: true,
    run: ({ daemon }) => daemon.shutdownKeepingChildren().then(() => true, failed),
  }),
];
