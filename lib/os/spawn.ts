import { currentUid, packGroups, type Account } from './accounts';
import { fromBlock, toBlock } from './bytes';
import { originalEnvironment, type Environment } from './environment';
import { checkedValue, errnoName, errorCode } from './errors';
import type { ExitStatus } from './exit-status';
import { RESOURCES, type Limits, type Resource } from './limits';
import { cString, native } from './native';
import { listenForExits, watchChild } from './reaper';

export interface SpawnRequest {
  readonly file: string;
  readonly argv: readonly string[];
  /** Laid over the environment that we inherited. */
  readonly environment: Environment;
  /** Variables of ours that the child does not inherit. */
  readonly withheldVariables?: readonly string[];
  /** Variables that the child sets to its own pid. */
  readonly pidVariables?: readonly string[];
  /** Become the child's descriptors from 0 on, up to 32 of them. It gets no others. */
  readonly descriptors: readonly number[];
  readonly directory?: string;
  readonly umask?: number;
  readonly account?: Account;
  /** The account's, from `groupsOf`. */
  readonly groups?: readonly number[];
  readonly limits?: Limits;
  /** The kernel sends this when we die. */
  readonly deathSignal?: number;
  /** The child writes its line of /proc/PID/stat here before it does anything else. */
  readonly statFd?: number;
  /** By default the child leads a new process group in our session. */
  readonly grouping?: (typeof GROUPINGS)[number];
}

const GROUPINGS = ['new group', 'new session', 'our group'] as const;
const SPAWN_STEPS = [undefined, 'setup', 'limits', 'user', 'directory', 'exec'] as const;

export interface Spawned {
  readonly pid: number;
  /** The child exists but did not reach its program, and exits with 127. */
  readonly failure?: { readonly step: NonNullable<(typeof SPAWN_STEPS)[number]>; readonly code: string };
}

const ROOM_FOR_PID = '0'.repeat(10);

/** Throws a SystemError if no process could be made. */
export function spawnChild(request: SpawnRequest, onExit: (status: ExitStatus) => void): Spawned {
  listenForExits();
  const account = request.account?.uid === currentUid() ? undefined : request.account;
  const result = native().spawn({
    file: cString(request.file),
    argv: toBlock(request.argv),
    environment: environmentBlock(request),
    pidVariables: request.pidVariables?.length ?? 0,
    descriptors: request.descriptors,
    directory: request.directory === undefined ? undefined : cString(request.directory),
    umask: request.umask,
    uid: account?.uid,
    gid: account?.gid,
    groups: account && packGroups(request.groups ?? [account.gid]),
    limits: limitsBlock(request.limits ?? {}),
    deathSignal: request.deathSignal,
    statFd: request.statFd,
    grouping: GROUPINGS.indexOf(request.grouping ?? 'new group'),
  });
  const [pid, failedStep, errno] = checkedValue(result, 'fork');
  watchChild(pid, onExit);
  const step = SPAWN_STEPS[failedStep];
  return step ? { pid, failure: { step, code: errnoName(errno) } } : { pid };
}

/** A target that has already gone is no error. A negative pid names a process group. */
export function sendSignal(pid: number, signal: number): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if (errorCode(error) !== 'ESRCH') throw error;
  }
}

/** The `pidVariables` come first, where the child looks for them. */
export function environmentBlock({
  environment,
  withheldVariables = [],
  pidVariables = [],
}: Pick<SpawnRequest, 'environment' | 'withheldVariables' | 'pidVariables'>): Buffer {
  const variables = originalEnvironment(fromBlock(native().environment()));
  for (const name of withheldVariables) variables.delete(name);
  for (const [name, value] of environment) variables.set(name, value);
  for (const name of pidVariables) variables.delete(name);
  const entries = Array.from(variables, ([name, value]) => `${name}=${value}`);
  return toBlock([...pidVariables.map((name) => `${name}=${ROOM_FOR_PID}`), ...entries]);
}

function limitsBlock(limits: Limits): Buffer {
  const rows = Object.entries(limits).flatMap(([name, { soft, hard }]) => [RESOURCES[name as Resource], soft, hard]);
  return Buffer.from(BigInt64Array.from(rows, BigInt).buffer);
}
