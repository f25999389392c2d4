import type { Config, GroupSettings } from './config/settings';
import type { FeatureRow } from './supervisor/feature';

const anyGroup = (kind: GroupSettings['kind']) => (config: Config) =>
  config.groups.some((group) => group.kind === kind);

export const LISTENERS = {
  name: 'listeners',
  wanted: anyGroup('listeners'),
  load: () => import('./listeners/listeners'),
};

export const STATISTICS = {
  wanted: (config: Config) => config.daemon.collectStats,
  load: () => import('./stats/statistics'),
};

/** With only a unix socket there is seldom a dashboard, so the journal begins when it is first read. */
export const JOURNAL = {
  wanted: (config: Config) => config.servers.some(({ address }) => address.kind === 'inet'),
  load: () => import('./stats/journal'),
};

/** A feature's code is loaded with the first config that wants it, and costs the others nothing. */
export const FEATURES: readonly FeatureRow[] = [
  LISTENERS,
  { name: 'fastcgi', wanted: anyGroup('fastcgi'), load: () => import('./fastcgi/fastcgi') },
  STATISTICS,
  JOURNAL,
];
