// The structs that the supvisors namespace and the event interface share.
import { byText } from '../../../config/compare';
import { STATE_CODES } from '../../../events/events';
import { systemClock } from '../../../os/clock';
import type { ProcessReport, ReportedChange } from '../coordination/records';
import { APPLICATION_STATES, CLUSTER_STATES, INSTANCE_STATES, type ClusterState } from '../enums';
import type { Application, ClusterProcess } from './applications';
import type { Instance, ClusterView } from './cluster-view';

const TICK_SECONDS = 5;
const BOOT_TIME = systemClock.wallTime() - systemClock.now();

/** Seconds on this host's monotonic clock. 0 stays 0. */
export const toMonotonic = (wallTime: number): number => wallTime && (wallTime - BOOT_TIME) / 1000;

function stateFields(state: ClusterState, master: string | undefined) {
  return { fsm_statecode: CLUSTER_STATES.indexOf(state), fsm_statename: state, master_identifier: master ?? '' };
}

export function clusterStruct({ state, master, instances }: ClusterView) {
  const members = instances.flatMap(({ member }) => member ?? []);
  return {
    ...stateFields(state, master?.identifier),
    discovery_mode: members.some(({ discovery }) => discovery),
    starting_jobs: members.filter(({ starting }) => starting).map(({ identifier }) => identifier),
    stopping_jobs: members.filter(({ stopping }) => stopping).map(({ identifier }) => identifier),
  };
}

/** Without its times. */
export function instanceFields({ state: clusterState, master }: ClusterView, instance: Instance) {
  const { identifier, nick, host, port, state, member, load, hasFailure } = instance;
  return {
    identifier,
    nick_identifier: nick,
    node_name: host,
    port,
    statecode: INSTANCE_STATES.indexOf(state),
    statename: state,
    loading: load,
    process_failure: hasFailure,
    ...(member ? stateFields(clusterState, master?.identifier) : stateFields('OFF', undefined)),
    discovery_mode: member?.discovery ?? false,
    starting_jobs: member?.starting ?? false,
    stopping_jobs: member?.stopping ?? false,
  };
}

/** Instances exchange no heartbeats, so one that holds a lease counts as heard from just now. */
export function instanceStruct(view: ClusterView, instance: Instance) {
  const isHeard = instance.state === 'RUNNING';
  const ticks = isHeard ? Math.floor(process.uptime() / TICK_SECONDS) : 0;
  const wallTime = isHeard ? systemClock.wallTime() : 0;
  const [time, mtime] = [Math.min(Math.floor(wallTime / 1000), 2 ** 31 - 1), toMonotonic(wallTime)];
  return {
    ...instanceFields(view, instance),
    remote_sequence_counter: ticks,
    remote_time: time,
    remote_mtime: mtime,
    local_sequence_counter: ticks,
    local_time: time,
    local_mtime: mtime,
  };
}

export function applicationStruct({ name, rules, state, majorFailure, minorFailure }: Application) {
  return {
    application_name: name,
    managed: rules.managed,
    statecode: APPLICATION_STATES.indexOf(state),
    statename: state,
    major_failure: majorFailure,
    minor_failure: minorFailure,
  };
}

export function processStruct({ group, name, state, failed, changedAt, copies, extraArgs }: ClusterProcess) {
  return {
    application_name: group,
    process_name: name,
    statecode: STATE_CODES[state] as number,
    statename: state as string,
    expected_exit: !failed,
    last_event_time: toMonotonic(changedAt),
    identifiers: copies.map(({ identifier }) => identifier).sort(byText),
    extra_args: extraArgs,
  };
}

export function processEventStruct(report: ProcessReport, { state, expected, now, pid }: ReportedChange) {
  const { identifier, group, name, extraArgs, disabled, reason } = report;
  const code: number = STATE_CODES[state];
  return {
    identifier,
    group,
    name,
    state: code,
    expected,
    now,
    pid,
    extra_args: extraArgs,
    disabled,
    spawnerr: reason,
  };
}

export type ClusterStruct = ReturnType<typeof clusterStruct>;
export type InstanceStruct = ReturnType<typeof instanceStruct>;
export type ApplicationStruct = ReturnType<typeof applicationStruct>;
export type ProcessStruct = ReturnType<typeof processStruct>;
export type ProcessEventStruct = ReturnType<typeof processEventStruct>;
