// The enumerations of Supvisors 0.18.7. A word's index is its code.
import { CONCILIATION_STRATEGIES, LOG_LEVELS, STARTING_STRATEGIES } from '../../config/keys/cluster-words';

export { CONCILIATION_STRATEGIES, LOG_LEVELS, STARTING_STRATEGIES };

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

export type ClusterState = (typeof CLUSTER_STATES)[number];
export type InstanceState = (typeof INSTANCE_STATES)[number];
export type ApplicationState = (typeof APPLICATION_STATES)[number];
export type StartingStrategy = (typeof STARTING_STRATEGIES)[number];
export type ConciliationStrategy = (typeof CONCILIATION_STRATEGIES)[number];
export type StartingFailureStrategy = (typeof STARTING_FAILURE_STRATEGIES)[number];
export type RunningFailureStrategy = (typeof RUNNING_FAILURE_STRATEGIES)[number];
export type Distribution = (typeof DISTRIBUTIONS)[number];
export type EndAction = 'RESTART' | 'SHUTDOWN';

export const WORKING_STATES: readonly ClusterState[] = ['DISTRIBUTION', 'OPERATION', 'CONCILIATION'];
export const CLOSING_STATES: readonly ClusterState[] = ['RESTARTING', 'SHUTTING_DOWN', 'FINAL'];
