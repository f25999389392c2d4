// The words and numbers that callers rely on. lib/ cannot import the contract and has its own copies of most of them;
// spec/rpc/contract/constants.spec.ts keeps the two equal.

export const PROCESS_STATES = [
  'STOPPED',
  'STARTING',
  'RUNNING',
  'BACKOFF',
  'STOPPING',
  'EXITED',
  'FATAL',
  'UNKNOWN',
] as const;
export type StateName = (typeof PROCESS_STATES)[number];

/** How often statistics are sampled, and how many samples are kept. */
export const SAMPLE_SECONDS = 2;
export const HISTORY_LENGTH = 300;

/** The limit of `extended.waitForState`, so that the wait of a caller who has gone away comes to an end. */
export const LONGEST_WAIT_SECONDS = 60;
