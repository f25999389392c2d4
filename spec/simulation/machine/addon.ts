// The functions of lib/os/addon over the simulated kernel.
import { constants } from 'node:os';
import { errorCode } from '../../../lib/os/errors';
import type { native, NativeSpawnRequest } from '../../../lib/os/native';
import { OpenFile } from './files';
import type { Kernel, OsProcess } from './kernel';

type Addon = ReturnType<typeof native>;

const { EAGAIN, EBADF, ECHILD, ECONNREFUSED, ENOENT, EPIPE, ESRCH } = constants.errno;
const ERRNO: Partial<Record<string, number>> = constants.errno;

/** What the addon needs of the Node process that has loaded it. */
export interface AddonHost {
  readonly self: OsProcess;
  /** Runs the program in a new child. Undefined if there is no room for another process. */
  readonly spawn: (create: () => OsProcess) => OsProcess | undefined;
  readonly exec: () => never;
  readonly holdSignals: (isHeld: boolean) => void;
  readonly addPoller: (poll: () => (() => void)[]) => void;
}

const text = (cString: Buffer) => cString.toString().slice(0, -1);
const entriesOf = (block: Buffer) => block.toString().split('\0').slice(0, -1);

function load(process: OsProcess, argv: Buffer, environment: Buffer): void {
  const split = (entry: string) => [entry.slice(0, entry.indexOf('=')), entry.slice(entry.indexOf('=') + 1)] as const;
  process.argv = entriesOf(argv);
  process.environment = new Map(entriesOf(environment).map(split));
}

function orErrno(call: () => number): number {
  try {
    return call();
  } catch (error) {
    const errno = ERRNO[errorCode(error) ?? ''];
    if (errno === undefined || errno === EBADF) throw error;
    return -errno;
  }
}

export function createAddon(kernel: Kernel, host: AddonHost): Partial<Addon> {
  const { disk, processes } = kernel;
  const { self } = host;
  const inodeOf = (fd: number) => self.file(fd).inode;
  const accept = (fd: number) => (inodeOf(fd), 0);
  const bind = (address: string) => orErrno(() => self.open(kernel.bind(address)));
  const endOfPipe = (fd: number) => (inodeOf(fd).writers > 0 ? -EAGAIN : 0);
  /** By descriptor, whether it is watched for writing. */
  const watched = new Map<number, boolean>();

  function fork({ argv, environment, descriptors, deathSignal, statFd }: NativeSpawnRequest): OsProcess {
    const child = kernel.fork(
      self,
      descriptors.map((fd) => self.file(fd)),
    );
    load(child, argv, environment);
    child.deathSignal = deathSignal;
    if (statFd !== undefined) inodeOf(statFd).append(Buffer.from(child.stat));
    return child;
  }

  return {
    setName: () => 0,
    getLimit: () => [65_536, 65_536],
    readTimeZone: () => 0,
    localTime(seconds) {
      const date = new Date(seconds * 1000);
      const time = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
      return [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate(), ...time];
    },
    environment: () => Buffer.from('PATH=/bin\0'),

    spawn(request) {
      const child = host.spawn(() => fork(request));
      return child ? [child.pid, 0, 0] : -EAGAIN;
    },
    wait(pid) {
      const child = kernel.wait(self, pid);
      return child ? [child.pid, child.status] : -ECHILD;
    },
    exec(_, argv, environment) {
      load(self, argv, environment);
      for (const fd of [...self.descriptors.keys()]) if (!self.keptAtExec.has(fd)) self.close(fd);
      return host.exec();
    },
    holdSignals: () => (host.holdSignals(true), 0),
    releaseSignals: () => (host.holdSignals(false), 0),
    closeOnExec: (fd, close) => (self.keptAtExec[close ? 'delete' : 'add'](fd), accept(fd)),
    memoryFile: () => self.open(new OpenFile(Object.assign(disk.createInode('file'), { links: 0 }), 'both')),

    pipe() {
      const pipe = disk.createInode('pipe');
      return [self.open(new OpenFile(pipe, 'read')), self.open(new OpenFile(pipe, 'write'))];
    },
    makeFifo: (path) => orErrno(() => (disk.create(text(path), 'pipe'), 0)),
    setNonBlocking: accept,
    setBlocking: accept,
    read: (fd, into) => inodeOf(fd).take(into.length).copy(into) || endOfPipe(fd),
    write(fd, data) {
      if (inodeOf(fd).readers === 0) return -EPIPE;
      inodeOf(fd).append(data);
      return data.length;
    },
    tee(from, to, count) {
      const data = inodeOf(from).data.subarray(0, count);
      inodeOf(to).append(data);
      return data.length || endOfPipe(from);
    },
    spliceToEnd: (pipe, file, count) =>
      orErrno(() => {
        disk.write(inodeOf(file), inodeOf(pipe).data.subarray(0, count));
        return inodeOf(pipe).take(count).length;
      }),
    tryLock: (fd) => ((inodeOf(fd).lockedBy ??= self.file(fd)) === self.file(fd) ? 0 : -EAGAIN),

    createPoller(onReady) {
      host.addPoller(() => {
        const ready: (() => void)[] = [];
        for (const [fd, forWriting] of watched) if (forWriting || inodeOf(fd).isReadable) ready.push(() => onReady(fd));
        return ready;
      });
      return self.open(new OpenFile(disk.createInode('device'), 'read'));
    },
    watch: (_, fd, forWriting) => (watched.set(fd, forWriting === 1), accept(fd)),
    unwatch: (_, fd) => (watched.delete(fd), accept(fd)),

    pidfdOpen(pid) {
      const process = processes.get(pid);
      return process ? self.open(new OpenFile(Object.assign(disk.createInode('pidfd'), { process }), 'read')) : -ESRCH;
    },
    pidfdSignal: (pidfd, signal) => (kernel.kill(inodeOf(pidfd).process?.pid ?? 0, signal) ? 0 : -ESRCH),
    pidfdStatus: (pidfd) => inodeOf(pidfd).process?.status ?? -ESRCH,
    pidfdCopy(pidfd, fd) {
      const file = processes.get(inodeOf(pidfd).process?.pid ?? 0)?.descriptors.get(fd);
      return file ? self.open(file) : -EBADF;
    },

    bindUnix: (path) => bind(text(path)),
    bindInet: (address, port) => bind(`${address ? text(address) : ''}:${text(port)}`),
    listen: accept,
    connectUnix(path) {
      if (!kernel.socketAt(text(path))) return disk.find(text(path)) ? -ECONNREFUSED : -ENOENT;
      return self.open(new OpenFile(disk.createInode('socket'), 'both'));
    },
    peerPid: () => 0,
    bindDatagrams: (address) => bind(text(address)),
    receiveDatagram(fd, into) {
      const datagram = inodeOf(fd).datagrams.shift();
      return datagram ? [into.write(datagram.text), datagram.pid, 1000] : -EAGAIN;
    },
  };
}
