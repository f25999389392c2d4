// The enumerations of Supvisors 0.18.7. A word's index is its code. As with constants.ts, a spec keeps them equal to
// the copies in lib/.

export const CLUSTER_STATES = [
  'OFF',
  'INITIALIZATION',
  'DISTRIBUTION',
  'OPERATION',
  'CONCILIATION',
  'RESTARTING',
  'SHUTTING_DOWN',
  'FINAL',
] as const;
export const INSTANCE_STATES = ['UNKNOWN', 'CHECKING', 'CHECKED', 'RUNNING', 'SILENT', 'ISOLATED'] as const;
export const APPLICATION_STATES = ['STOPPED', 'STARTING', 'RUNNING', 'STOPPING', 'DELETED'] as const;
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
export const STARTING_FAILURE_STRATEGIES = ['ABORT', 'STOP', 'CONTINUE'] as const;
export const RUNNING_FAILURE_STRATEGIES = [
  'CONTINUE',
  'RESTART_PROCESS',
  'STOP_APPLICATION',
  'RESTART_APPLICATION',
  'SHUTDOWN',
  'RESTART',
] as const;
export const DISTRIBUTIONS = ['ALL_INSTANCES', 'SINGLE_INSTANCE', 'SINGLE_NODE'] as const;
export const LOG_LEVELS = ['critical', 'error', 'warn', 'info', 'debug', 'trace', 'blather'] as const;
/** In the order of LOG_LEVELS, whose codes are not their indexes. */
export const LOG_LEVEL_CODES = [50, 40, 30, 20, 10, 5, 3];

export type ClusterState = (typeof CLUSTER_STATES)[number];
export type InstanceState = (typeof INSTANCE_STATES)[number];
export type ApplicationState = (typeof APPLICATION_STATES)[number];
export type StartingStrategy = (typeof STARTING_STRATEGIES)[number];
export type ConciliationStrategy = (typeof CONCILIATION_STRATEGIES)[number];
