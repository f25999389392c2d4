import type { LogLevel } from '../config/settings';

/** The activity log, as the rest of the daemon sees it. */
export interface Logger {
  /** For messages that are costly to put together. */
  wants(level: LogLevel): boolean;
  write(level: LogLevel, message: string): void;
}
