import { errorMessage } from '../../lib/os/errors';
import { Fault, fault } from '../contract/faults';
import type { EXTENDED } from '../contract/namespaces/extended';
import type { SomeHandlers } from './handlers';

function failed(error: unknown): never {
  throw error instanceof Fault ? error : fault('FAILED', errorMessage(error));
}

export const HANDOVER_HANDLERS = {
  upgrade: ({ daemon }) => daemon.upgrade().catch(failed),
  getUpgrades: ({ daemon }) => ({ ...daemon.upgrades }),
  shutdownAndKeep: ({ daemon }) => daemon.shutdownKeepingChildren().then(() => true, failed),
} satisfies SomeHandlers<typeof EXTENDED>;
