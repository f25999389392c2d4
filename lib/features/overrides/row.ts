// Outside the table of features, since adoption looks this one up and is itself in the table.
import type { Config } from '../../config/settings';
import { hasOverrides } from '../../supervisor/override-state';
import type { DaemonResources } from '../../supervisor/supervisor';

export const OVERRIDES = {
  name: 'overrides',
  wanted: ({ daemon }: Config, { overrides }: DaemonResources) =>
    daemon.statedir !== undefined || hasOverrides(overrides),
  load: () => import('./overrides'),
};
