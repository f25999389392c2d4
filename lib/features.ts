import type { Config } from './config/settings';
import { FASTCGI } from './fastcgi/row';
import { hasOverrides } from './supervisor/override-state';
import type { FeatureRow } from './supervisor/feature';
import type { Surroundings } from './supervisor/supervisor';
import { anyGroup, anyProcess } from './supervisor/wanted';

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

export const OVERRIDES = {
  name: 'overrides',
  wanted: ({ daemon }: Config, { overrides }: Surroundings) => daemon.statedir !== undefined || hasOverrides(overrides),
  load: () => import('./overrides/overrides'),
};

export const ADOPTION = {
  name: 'adoption',
  wanted: (config: Config) => config.daemon.adopt,
  load: () => import('./adoption/adoption'),
};

/** A feature's code is loaded with the first config that wants it, and costs the others nothing. */
export const FEATURES: readonly FeatureRow[] = [
  LISTENERS,
  OVERRIDES,
  FASTCGI,
  ADOPTION,
  { wanted: anyProcess((has) => has.dependsOn.length), load: () => import('./lifecycle/dependencies') },
  { wanted: anyProcess((has) => has.cron), load: () => import('./lifecycle/cron') },
  { wanted: anyProcess((has) => has.ready), load: () => import('./lifecycle/readiness') },
  { wanted: anyProcess((has) => has.liveness), load: () => import('./lifecycle/liveness') },
  { wanted: anyProcess((has) => has.maxMemory), load: () => import('./lifecycle/max-memory') },
  { wanted: anyProcess((has) => has.essential), load: () => import('./lifecycle/essential') },
  {
    wanted: anyProcess((has) => has.preStartHook ?? has.preStopHook ?? has.postStopHook),
    load: () => import('./lifecycle/command-hooks'),
  },
  { wanted: anyProcess((has) => has.loginEnv || has.envFiles.length), load: () => import('./lifecycle/environment') },
  { wanted: anyProcess((has) => has.stdinFile), load: () => import('./lifecycle/stdin-file') },
  { wanted: anyProcess((has) => has.autoreload), load: () => import('./lifecycle/autoreload') },
  STATISTICS,
  JOURNAL,
];
