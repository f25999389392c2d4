import { resolve } from 'node:path';
import type { LogLevel } from '../../config/settings';
import { ActivityLog } from '../../logs/activity-log';
import type { Logger } from '../../logs/logger';
import type { Supervisor } from '../../supervisor/supervisor';
import type { ClusterSettings } from './config/settings';
import { LOG_LEVELS } from './enums';

/** The cluster's messages, in the daemon's log or a file of their own, at a level that can change. */
export class ClusterLog implements Logger {
  level: LogLevel;
  readonly #log: ActivityLog;

  constructor({ settings, logTargets }: Supervisor, options: ClusterSettings['options']) {
    const shared = options.logfile.toUpperCase() === 'AUTO';
    const own = {
      logfile: resolve(options.logfile),
      logfileMaxbytes: options.logfile_maxbytes,
      logfileBackups: options.logfile_backups,
    };
    this.level = shared ? settings.loglevel : options.loglevel;
    this.#log = new ActivityLog({ ...settings, ...(!shared && own), loglevel: 'blather' }, logTargets);
  }

  wants(level: LogLevel): boolean {
    return LOG_LEVELS.indexOf(level) <= LOG_LEVELS.indexOf(this.level);
  }

  write(level: LogLevel, message: string): void {
    if (this.wants(level)) this.#log.write(level, message);
  }

  close(): Promise<void> {
    return this.#log.close();
  }
}
