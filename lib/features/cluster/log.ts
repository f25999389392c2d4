import { resolve } from 'node:path';
import { ActivityLog } from '../../logs/activity-log';
import type { Supervisor } from '../../supervisor/supervisor';
import type { ClusterSettings } from './config/settings';

/** The cluster's messages go to the daemon's log or to a file of their own. Either way they have their own level. */
export function openClusterLog({ settings, logTargets }: Supervisor, options: ClusterSettings['options']): ActivityLog {
  if (options.logfile.toUpperCase() === 'AUTO') return new ActivityLog(settings, logTargets);
  const own = {
    logfile: resolve(options.logfile),
    logfileMaxbytes: options.logfile_maxbytes,
    logfileBackups: options.logfile_backups,
    loglevel: options.loglevel,
  };
  return new ActivityLog({ ...settings, ...own }, logTargets);
}
