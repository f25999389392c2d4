import { CLUSTER_FACTORY } from '../config/keys/cluster';
import type { Config } from '../config/settings';
import { FASTCGI } from './fastcgi/row';
import { OVERRIDES } from './overrides/row';
import { SOCKETS } from './sockets/row';
import type { FeatureRow } from '../supervisor/feature';
import { anyGroup, anyProcess } from '../supervisor/wanted';

export { OVERRIDES };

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

export const ADOPTION = {
  name: 'adoption',
  wanted: (config: Config) => config.daemon.adopt,
  load: () => import('./adoption/adoption'),
};

export const CLUSTER = {
  wanted: (config: Config) => config.rpcInterfaces.some(({ factory }) => factory === CLUSTER_FACTORY),
  needsReload: true,
  load: async (config: Config) => (await import('./cluster/load')).loadCluster(config),
};

/** A feature's code is loaded with the first config that wants it, and costs the others nothing. */
export const FEATURES: readonly FeatureRow[] = [
  LISTENERS,
  OVERRIDES,
  FASTCGI,
  SOCKETS,
  ADOPTION,
  { wanted: anyProcess((has) => has.dependsOn.length), load: () => import('./dependencies/dependencies') },
  { name: 'cron', isDispensable: true, wanted: anyProcess((has) => has.cron), load: () => import('./cron/cron') },
  {
    wanted: anyProcess((has) => has.ready && has.ready.check.kind !== 'notify'),
    load: () => import('./checks/readiness'),
  },
  { name: 'notify', wanted: anyProcess((has) => has.notify), load: () => import('./notify/notify') },
  { wanted: anyProcess((has) => has.liveness), load: () => import('./checks/liveness') },
  { wanted: anyProcess((has) => has.maxMemory), load: () => import('./max-memory') },
  { wanted: anyProcess((has) => has.essential), load: () => import('./essential') },
  {
    wanted: anyProcess((has) => has.preStartHook ?? has.preStopHook ?? has.postStopHook),
    load: () => import('./command-hooks'),
  },
  { wanted: anyProcess((has) => has.loginEnv || has.envFiles.length), load: () => import('./environment/environment') },
  { wanted: anyProcess((has) => has.stdinFile), load: () => import('./stdin-file') },
  { wanted: anyProcess((has) => has.autoreload), load: () => import('./autoreload/autoreload') },
  STATISTICS,
  JOURNAL,
  CLUSTER,
];
