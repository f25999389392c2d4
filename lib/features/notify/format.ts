// What is stored of programs' notifications. Released daemons read and write these types.

/** What one run has said. In a state file, this is all that is stored. */
export interface StoredReport {
  readonly isReady?: boolean;
  readonly status?: string;
  /** In seconds, in place of `watchdogsecs`. */
  readonly watchdog?: number;
  readonly isTriggered?: boolean;
  /** In seconds. */
  readonly longestExtension?: number;
}

export interface StoredChannel {
  readonly socket: { readonly fd: number; readonly address: string } | undefined;
  readonly report: StoredReport;
}

/** In the hand-over, by full name. Undefined if there is none, so that a release without the feature can take over. */
export type StoredChannels = ReadonlyMap<string, StoredChannel> | undefined;
