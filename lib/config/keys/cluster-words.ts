// The words that the cluster's keys take, in Supvisors' order: a word's index is its code.

export const STARTING_STRATEGIES = [
  'CONFIG',
  'LESS_LOADED',
  'MOST_LOADED',
  'LOCAL',
  'LESS_LOADED_NODE',
  'MOST_LOADED_NODE',
] as const;
export const CONCILIATION_STRATEGIES = [
  'SENICIDE',
  'INFANTICIDE',
  'USER',
  'STOP',
  'RESTART',
  'RUNNING_FAILURE',
] as const;
export const SYNCHRO_OPTIONS = ['STRICT', 'LIST', 'TIMEOUT', 'CORE', 'USER'] as const;
export const LOG_LEVELS = ['critical', 'error', 'warn', 'info', 'debug', 'trace', 'blather'] as const;
