import { loadAddon } from './addon-file';
import { toBytes } from './bytes';

/** Every call gives a negated errno on failure. */
export type Errno = number;

export interface NativeSpawnRequest {
  file: Buffer;
  argv: Buffer;
  environment: Buffer;
  pidVariables: number;
  descriptors: readonly number[];
  directory: Buffer | undefined;
  umask: number | undefined;
  uid: number | undefined;
  gid: number | undefined;
  groups: Buffer | undefined;
  limits: Buffer;
  deathSignal: number | undefined;
  statFd: number | undefined;
  grouping: number;
}

export interface PendingLookup {
  readonly fd: number;
  readonly handle: object;
}

/** The functions of addon/*.c. Strings are passed as Buffers that end in NUL. */
interface Addon {
  startLookup(kind: number, name: Buffer | undefined, id: number, patience: number): Buffer | PendingLookup | Errno;
  finishLookup(handle: PendingLookup['handle']): Buffer | Errno;
  becomeUser(uid: number, gid: number, groups: Buffer): number;

  pipe(): [read: number, write: number] | Errno;
  setNonBlocking(fd: number): number;
  setBlocking(fd: number): number;
  setPipeSize(fd: number, bytes: number): number;
  dup2(from: number, to: number): number;
  read(fd: number, into: Buffer): number;
  write(fd: number, data: Buffer): number;
  wouldWriteBlock(fd: number): 0 | 1;

  holdSignals(): number;
  releaseSignals(): number;
  closeOnExec(fd: number, close: 0 | 1): number;
  memoryFile(): number;
  exec(file: Buffer, argv: Buffer, environment: Buffer): Errno;

  pidfdOpen(pid: number): number;
  pidfdSignal(pidfd: number, signal: number): number;
  pidfdCopy(pidfd: number, fd: number): number;
  pidfdStatus(pidfd: number): number;
  makeFifo(path: Buffer): number;
  tryLock(fd: number): number;
  tee(from: number, to: number, count: number): number;
  spliceToEnd(pipe: number, file: number, count: number): number;

  createPoller(onReady: (fd: number) => void): number;
  watch(poller: number, fd: number, forWriting: 0 | 1): number;
  unwatch(poller: number, fd: number): number;

  wait(pid: number): [pid: number, status: number] | Errno;
  getLimit(resource: number): [soft: number, hard: number] | Errno;
  setLimit(resource: number, soft: number, hard: number): number;
  setName(name: Buffer): number;
  environment(): Buffer;
  exitNow(code: number): never;

  inotifyOpen(): number;
  inotifyAdd(fd: number, path: Buffer, mask: number): number;
  inotifyRemove(fd: number, watch: number): number;

  readTimeZone(): number;
  localTime(seconds: number): [year: number, month: number, day: number, ...time: number[]] | Errno;

  bindUnix(path: Buffer): number;
  connectUnix(path: Buffer, datagrams: 0 | 1): number;
  bindDatagrams(address: Buffer): number;
  receiveDatagram(fd: number, into: Buffer): [length: number, pid: number, uid: number] | Errno;
  peerPid(fd: number): number;
  bindInet(host: Buffer | undefined, port: Buffer, ipv6: 0 | 1): number;
  listen(fd: number, backlog: number | undefined): number;

  spawn(request: NativeSpawnRequest): [pid: number, failedStep: number, errno: number] | Errno;
}

let loaded: { addon: Addon; file: string } | undefined;

function load(): { addon: Addon; file: string } {
  const module = { exports: {} as Addon };
  const file = loadAddon(module);
  return { addon: module.exports, file };
}

/** Loaded on first use, so that code which only talks to a daemon needs no binary. */
export function native(): Addon {
  return (loaded ??= load()).addon;
}

export function addonFile(): string {
  return (loaded ??= load()).file;
}

export function cString(text: string): Buffer {
  return toBytes(`${text}\0`);
}
