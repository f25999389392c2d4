import type { Config, GroupSettings } from './config/settings';
import type { FeatureRow } from './supervisor/feature';

const anyGroup = (kind: GroupSettings['kind']) => (config: Config) =>
  config.groups.some((group) => group.kind === kind);

export const LISTENERS = {
  name: 'listeners',
  wanted: anyGroup('listeners'),
  load: () => import('./listeners/listeners'),
};

/** A feature's code is loaded with the first config that wants it, and costs the others nothing. */
export const FEATURES: readonly FeatureRow[] = [
  LISTENERS,
  { name: 'fastcgi', wanted: anyGroup('fastcgi'), load: () => import('./fastcgi/fastcgi') },
];
