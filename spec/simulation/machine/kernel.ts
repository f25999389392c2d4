// Processes, their descriptors and signals, and the addresses that sockets are bound to.
import { constants } from 'node:os';
import { EventLoop } from './event-loop';
import { Disk, OpenFile, systemError, type Inode } from './files';

export const { SIGCHLD, SIGHUP, SIGKILL, SIGTERM } = constants.signals;

export class OsProcess {
  isAlive = true;
  /** As waitpid gives it. */
  status = 0;
  group: number;
  residentPages = 256;
  deathSignal: number | undefined;
  argv: readonly string[] = [];
  environment: ReadonlyMap<string, string> = new Map();
  onSignal: (signal: number) => void = () => undefined;
  readonly descriptors = new Map<number, OpenFile>();
  readonly keptAtExec = new Set([0, 1, 2]);

  constructor(
    readonly pid: number,
    public parent: OsProcess | undefined,
    readonly startTicks: number,
  ) {
    this.group = pid;
  }

  /** Gives the lowest free number, so that a descriptor which is used after its close soon means something else. */
  open(file: OpenFile): number {
    let fd = 0;
    while (this.descriptors.has(fd)) fd++;
    this.descriptors.set(fd, file);
    file.count(1);
    return fd;
  }

  file(fd: number): OpenFile {
    const file = this.descriptors.get(fd);
    if (!file) throw systemError('EBADF', String(fd));
    return file;
  }

  close(fd: number): void {
    this.file(fd).count(-1);
    this.descriptors.delete(fd);
    this.keptAtExec.delete(fd);
  }

  print(text: string): void {
    this.descriptors.get(1)?.inode.append(Buffer.from(text));
  }

  /** Its line of /proc/PID/stat. */
  get stat(): string {
    const fields = new Array<string | number>(53).fill(0);
    Object.assign(fields, { 1: this.pid, 2: '(name)', 3: this.isAlive ? 'S' : 'Z', 4: this.parent?.pid ?? 1 });
    Object.assign(fields, { 5: this.group, 22: this.startTicks, 24: this.residentPages, 35: 1, 52: this.status });
    return fields.slice(1).join(' ');
  }
}

export class Kernel {
  readonly loop = new EventLoop();
  readonly disk = new Disk();
  /** Those that are alive, and zombies. */
  readonly processes = new Map<number, OsProcess>();
  /** How long each disk operation takes that is not done on the main thread. */
  diskMilliseconds = 0;
  onExit: (process: OsProcess) => void = () => undefined;
  onSignal: (process: OsProcess, signal: number) => void = () => undefined;
  readonly #sockets = new Map<string, Inode>();
  #lastPid = 100;
  #lastUnique = 0;

  /** In place of a random number. */
  unique(): number {
    return ++this.#lastUnique;
  }

  fork(parent: OsProcess | undefined, files: readonly OpenFile[]): OsProcess {
    const process = new OsProcess(++this.#lastPid, parent, Math.floor(this.loop.now / 10));
    for (const file of files) process.open(file);
    this.processes.set(process.pid, process);
    return process;
  }

  exit(process: OsProcess, code: number): void {
    this.#end(process, code << 8);
  }

  terminate(process: OsProcess, signal: number): void {
    this.#end(process, signal);
  }

  /** A negative pid is a process group. Returns whether there is any such process. */
  kill(pid: number, signal: number): boolean {
    const targets = [...this.processes.values()].filter((each) => (pid < 0 ? each.group === -pid : each.pid === pid));
    for (const target of targets.filter(({ isAlive }) => isAlive && signal !== 0)) {
      this.onSignal(target, signal);
      if (signal === SIGKILL) this.terminate(target, signal);
      else target.onSignal(signal);
    }
    return targets.length > 0;
  }

  /** Reaps that child, or any if the pid is -1. */
  wait(parent: OsProcess, pid: number): OsProcess | undefined {
    for (const child of this.processes.values()) {
      if (child.isAlive || child.parent !== parent || (pid !== -1 && child.pid !== pid)) continue;
      this.processes.delete(child.pid);
      return child;
    }
    return undefined;
  }

  socketAt(address: string): Inode | undefined {
    const socket = this.#sockets.get(address);
    return socket?.isOpen && (!address.startsWith('/') || this.disk.find(address)) ? socket : undefined;
  }

  /** The address is a path, `@name` or `host:port`. */
  bind(address: string): OpenFile {
    if (this.socketAt(address) ?? this.disk.find(address)) throw systemError('EADDRINUSE', address);
    if (address.startsWith('/')) this.disk.create(address, 'socket');
    const socket = this.disk.createInode('socket');
    socket.address = address;
    this.#sockets.set(address, socket);
    return new OpenFile(socket, 'both');
  }

  #end(process: OsProcess, status: number): void {
    if (!process.isAlive) return;
    process.isAlive = false;
    process.status = status;
    this.onExit(process);
    for (const fd of [...process.descriptors.keys()]) process.close(fd);
    for (const child of [...this.processes.values()].filter(({ parent }) => parent === process)) {
      child.parent = undefined;
      if (!child.isAlive) this.processes.delete(child.pid);
      else if (child.deathSignal !== undefined) this.terminate(child, child.deathSignal);
    }
    if (process.parent) process.parent.onSignal(SIGCHLD);
    else this.processes.delete(process.pid);
  }
}
