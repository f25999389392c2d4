// The structs of Supvisors 0.18.7, and the overview that the dashboard shows.
import * as z from 'zod';
import {
  APPLICATION_STATES,
  CLUSTER_STATES,
  CONCILIATION_STRATEGIES,
  DISTRIBUTIONS,
  INSTANCE_STATES,
  RUNNING_FAILURE_STRATEGIES,
  STARTING_FAILURE_STRATEGIES,
  STARTING_STRATEGIES,
} from '../cluster-constants';
import { PROCESS_STATES } from '../constants';
import { ProcessInfo } from './supervisor';

const identifiers = z.array(z.string());
const monotonicTime = z.number().describe("Seconds on this host's monotonic clock, or 0 for never.");
const processName = { application_name: z.string(), process_name: z.string() };

const clusterState = {
  fsm_statecode: z.int(),
  fsm_statename: z.enum(CLUSTER_STATES),
  master_identifier: z.string().describe('Empty while there is no master.'),
  discovery_mode: z.boolean(),
};

export const ClusterStatus = z.strictObject({
  ...clusterState,
  starting_jobs: identifiers.describe('The instances that are starting something.'),
  stopping_jobs: identifiers.describe('The instances that are stopping something.'),
});
export type ClusterStatus = z.infer<typeof ClusterStatus>;

export const Strategies = z.strictObject({
  'auto-fencing': z.boolean(),
  starting: z.enum(STARTING_STRATEGIES),
  conciliation: z.enum(CONCILIATION_STRATEGIES),
});

export const InstanceOverview = z.strictObject({
  identifier: z.string(),
  nick_identifier: z.string(),
  node_name: z.string(),
  port: z.int(),
  statecode: z.int(),
  statename: z.enum(INSTANCE_STATES),
  loading: z.int().describe('The sum of the `expected_loading` of what runs there.'),
  process_failure: z.boolean(),
  ...clusterState,
  starting_jobs: z.boolean(),
  stopping_jobs: z.boolean(),
});

export const InstanceInfo = z
  .strictObject({
    ...InstanceOverview.shape,
    remote_sequence_counter: z.int(),
    remote_time: z.int(),
    remote_mtime: monotonicTime,
    local_sequence_counter: z.int(),
    local_time: z.int(),
    local_mtime: monotonicTime,
  })
  .describe('Instances exchange no heartbeats: the times of one that is RUNNING are the present, and otherwise 0.');

export const ApplicationInfo = z.strictObject({
  application_name: z.string(),
  managed: z.boolean(),
  statecode: z.int(),
  statename: z.enum(APPLICATION_STATES),
  major_failure: z.boolean(),
  minor_failure: z.boolean(),
});

export const ClusterProcessInfo = z.strictObject({
  ...processName,
  statecode: z.int(),
  statename: z.string().describe('As in ProcessInfo.'),
  expected_exit: z.boolean(),
  last_event_time: monotonicTime,
  identifiers: identifiers.describe('The instances on which it runs.'),
  extra_args: z.string(),
});
export type ClusterProcessInfo = z.infer<typeof ClusterProcessInfo>;

export const LocalProcessInfo = z.strictObject({
  ...ProcessInfo.omit({ stdout_logfile: true, stderr_logfile: true }).shape,
  expected: z.boolean().describe('`spawnerr` is empty.'),
  start_monotonic: monotonicTime,
  stop_monotonic: monotonicTime,
  now_monotonic: monotonicTime,
  startsecs: z.int(),
  stopwaitsecs: z.int(),
  extra_args: z.string(),
  disabled: z.boolean(),
  program_name: z.string(),
  process_index: z.int(),
  has_stdout: z.boolean(),
  has_stderr: z.boolean(),
});
export type LocalProcessInfo = z.infer<typeof LocalProcessInfo>;

export const ApplicationRulesInfo = z
  .strictObject({
    application_name: z.string(),
    managed: z.boolean(),
    distribution: z.enum(DISTRIBUTIONS).optional(),
    identifiers: identifiers.optional(),
    start_sequence: z.int().optional(),
    stop_sequence: z.int().optional(),
    starting_strategy: z.enum(STARTING_STRATEGIES).optional(),
    starting_failure_strategy: z.enum(STARTING_FAILURE_STRATEGIES).optional(),
    running_failure_strategy: z.enum(RUNNING_FAILURE_STRATEGIES).optional(),
    status_formula: z.string().optional(),
  })
  .describe('A managed application has all the optional members, and any other has none of them.');
export type ApplicationRulesInfo = z.infer<typeof ApplicationRulesInfo>;

export const ProcessRulesInfo = z.strictObject({
  ...processName,
  identifiers,
  start_sequence: z.int(),
  stop_sequence: z.int(),
  required: z.boolean(),
  wait_exit: z.boolean(),
  expected_loading: z.int(),
  starting_failure_strategy: z.enum(STARTING_FAILURE_STRATEGIES),
  running_failure_strategy: z.enum(RUNNING_FAILURE_STRATEGIES),
});
export type ProcessRulesInfo = z.infer<typeof ProcessRulesInfo>;

export const StartPrediction = z.strictObject({
  ...processName,
  state: z.enum(['RUNNING', 'EXITED', 'FATAL']),
  forced_reason: z.string().describe('Why it would be FATAL, or empty.'),
  running_identifiers: identifiers,
});
export type StartPrediction = z.infer<typeof StartPrediction>;

export const StartOutcome = z.strictObject({
  identifier: z.string(),
  error: z.string().describe('Empty if it started.'),
});
export type StartOutcome = z.infer<typeof StartOutcome>;

export const ProcessOverview = z.strictObject({
  namespec: z.string(),
  name: z.string(),
  statename: z.enum(PROCESS_STATES),
  reason: z.string().describe('Why it failed, or empty.'),
  required: z.boolean(),
  loading: z.int(),
  copies: z.array(
    z.strictObject({ identifier: z.string(), pid: z.int(), start: z.number().describe('Seconds since the epoch.') }),
  ),
});

export const ApplicationOverview = z.strictObject({
  ...ApplicationInfo.shape,
  starting_strategy: z.enum(STARTING_STRATEGIES),
  processes: z.array(ProcessOverview),
});

export const ClusterOverview = z.strictObject({
  state: z.enum(CLUSTER_STATES),
  self: z.string().describe('The identifier of the instance that answers.'),
  master: z.string().describe('Empty while there is no master.'),
  auto_fence: z.boolean(),
  conciliation_strategy: z.enum(CONCILIATION_STRATEGIES),
  user_ends_sync: z.boolean().describe('`synchro_options` has USER.'),
  now: z.number().describe('Seconds since the epoch.'),
  instances: z.array(InstanceOverview),
  applications: z.array(ApplicationOverview),
  conflicts: z.array(ProcessOverview),
});
export type ClusterOverview = z.infer<typeof ClusterOverview>;
