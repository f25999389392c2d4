import { currentUid, groupsOf, type Account } from './accounts';
import { checkedValue, errnoName, errorCode } from './errors';
import type { ExitStatus } from './exit-status';
import { RESOURCES, type Limits, type Resource } from './limits';
import { cString, native } from './native';
import { listenForExits, watchChild } from './reaper';

export type Environment = ReadonlyMap<string, string>;

export interface SpawnRequest {
  readonly file: string;
  readonly argv: readonly string[];
  /** Laid over this process's own environment. */
  readonly environment: Environment;
  /** Become the child's descriptors 0, 1, 2 and, if given, 3. It gets no others. */
  readonly descriptors: readonly number[];
  readonly directory?: string;
  readonly umask?: number;
  readonly account?: Account;
  readonly limits?: Limits;
  /** The kernel sends this when we die. */
  readonly deathSignal?: number;
  /** The child writes its line of /proc/PID/stat here before it does anything else. */
  readonly statFd?: number;
  /** Otherwise the child leads a new process group in our session. */
  readonly newSession?: boolean;
}

const SPAWN_STEPS = [undefined, 'setup', 'limits', 'user', 'directory', 'exec'] as const;

export interface Spawned {
  readonly pid: number;
  /** The child exists but did not reach its program, and exits with 127. */
  readonly failure?: { readonly step: NonNullable<(typeof SPAWN_STEPS)[number]>; readonly code: string };
}

/** Variables of ours that children do not inherit. */
export const withheldVariables = new Set<string>();

/** Throws a SystemError if no process could be made. */
export function spawnChild(request: SpawnRequest, onExit: (status: ExitStatus) => void): Spawned {
  listenForExits();
  const account = request.account?.uid === currentUid() ? undefined : request.account;
  const result = native().spawn({
    file: cString(request.file),
    argv: Buffer.from(nulTerminated(request.argv)),
    environment: environmentBlock(request.environment, withheldVariables),
    descriptors: request.descriptors,
    directory: request.directory === undefined ? undefined : cString(request.directory),
    umask: request.umask,
    uid: account?.uid,
    gid: account?.gid,
    groups: account && Buffer.from(Uint32Array.from(groupsOf(account)).buffer),
    limits: limitsBlock(request.limits ?? {}),
    deathSignal: request.deathSignal,
    statFd: request.statFd,
    newSession: request.newSession ? 1 : 0,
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

export function nulTerminated(entries: readonly string[]): string {
  if (entries.some((entry) => entry.includes('\0'))) throw new Error('a NUL byte cannot be passed to a program');
  return entries.length === 0 ? '' : `${entries.join('\0')}\0`;
}

const asBytes = (text: string) => (/^[\0-\x7f]*$/.test(text) ? text : Buffer.from(text).toString('latin1'));

/** Inherited entries pass through as bytes, whatever their encoding. */
export function environmentBlock(additions: Environment, withheld?: ReadonlySet<string>): Buffer {
  const added = new Map([...additions].map(([name, value]) => [asBytes(name), asBytes(value)]));
  const inherited = native()
    .environment()
    .filter((entry) => {
      const name = entry.slice(0, entry.indexOf('='));
      return !added.has(name) && !withheld?.has(name);
    });
  return Buffer.from(nulTerminated([...inherited, ...[...added].map(([name, value]) => `${name}=${value}`)]), 'latin1');
}

function limitsBlock(limits: Limits): Buffer {
  const rows = Object.entries(limits).flatMap(([name, { soft, hard }]) => [RESOURCES[name as Resource], soft, hard]);
  return Buffer.from(BigInt64Array.from(rows, BigInt).buffer);
}
