// What cron leaves in the hand-over. Released daemons read and write this type.

/** Both maps are by `GROUP:PROGRAM SCHEDULE`. */
export interface StoredJobs {
  /** The local time of the latest scheduled run. */
  readonly lastRuns: ReadonlyMap<string, number>;
  /** How far the schedule has been followed, in wall time and on CLOCK_MONOTONIC. */
  readonly checked: ReadonlyMap<string, { readonly wallTime: number; readonly monotonic: number }>;
}
