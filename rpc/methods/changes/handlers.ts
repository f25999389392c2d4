// The methods that carry out a whole change. Their code is loaded at the first call.
import type { EXTENDED } from '../../contract/namespaces/extended';
import type { SomeHandlers } from '../handlers';

const deploying = () => import('./deploy');
const sequence = () => import('./sequence');

export const CHANGE_HANDLERS = {
  plan: async (context, groups) => (await deploying()).plan(context, groups),
  apply: async (context, groups, batch, delay, rollback, id, digest) =>
    (await deploying()).applyConfig(context, groups, { batch, delay, rollback, id, digest }),
  update: async (context, groups, id) => (await deploying()).updateGroups(context, groups, id),
  start: async (context, names, id) => (await sequence()).runSequence(context, 'start', names, id),
  stop: async (context, names, id) => (await sequence()).runSequence(context, 'stop', names, id),
  restart: async (context, names, id) => (await sequence()).runSequence(context, 'restart', names, id),
  restartRolling: async (context, names, batch, delay, id) =>
    (await import('./rolling-restart')).restartRolling(context, names, { batch, delay }, id),
  getChanges: async ({ supervisor }, id, since) => (await import('./reports')).list(supervisor, id, since),
} satisfies SomeHandlers<typeof EXTENDED>;
