// node:fs and node:fs/promises over the simulated disk, as far as the daemon uses them.
import { constants } from 'node:fs';
import { OpenFile, systemError, type Access, type Inode } from './files';
import type { Kernel, OsProcess } from './kernel';

const { O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC } = constants;
const FLAGS = { r: 0, 'r+': O_RDWR, w: O_WRONLY | O_CREAT | O_TRUNC, wx: O_WRONLY | O_CREAT | O_EXCL };
type Flags = number | keyof typeof FLAGS;

function statsOf({ number, kind, mode, data, links }: Inode) {
  return {
    ino: number,
    dev: 1,
    uid: 1000,
    gid: 1000,
    mode,
    size: data.length,
    nlink: links,
    birthtimeMs: number,
    isFile: () => kind === 'file',
    isDirectory: () => kind === 'directory',
    isSocket: () => kind === 'socket',
    isFIFO: () => kind === 'pipe',
    isCharacterDevice: () => kind === 'device',
    isSymbolicLink: () => false,
  };
}

function blockingCalls({ disk, processes }: Kernel, self: OsProcess) {
  function openSync(path: string, flags: Flags = 'r', mode = 0o644): number {
    const bits = typeof flags === 'number' ? flags : FLAGS[flags];
    const isNew = bits & O_EXCL || (bits & O_CREAT && !disk.find(path));
    const inode = isNew ? disk.create(path, 'file', mode) : disk.get(path);
    const access: Access = bits & O_RDWR ? 'both' : bits & O_WRONLY ? 'write' : 'read';
    if (inode.kind === 'pipe' && access === 'write' && inode.readers === 0) throw systemError('ENXIO', path);
    if (bits & O_TRUNC) inode.truncate();
    return self.open(new OpenFile(inode, access));
  }

  function writeSync(fd: number, data: Buffer | string): number {
    disk.write(self.file(fd).inode, Buffer.from(data));
    return Buffer.byteLength(data);
  }

  function statSync(path: string, { throwIfNoEntry = true } = {}) {
    return throwIfNoEntry || disk.find(path) ? statsOf(disk.get(path)) : undefined;
  }

  return {
    openSync,
    writeSync,
    statSync,
    lstatSync: statSync,
    closeSync: (fd: number) => self.close(fd),
    fstatSync: (fd: number) => statsOf(self.file(fd).inode),
    existsSync: (path: string) => disk.find(path) !== undefined,
    accessSync: (path: string) => void disk.get(path),
    chmodSync: (path: string, mode: number) => void (disk.get(path).mode = mode),
    chownSync: (path: string) => void disk.get(path),
    mkdirSync: (path: string, options: { mode?: number }) => disk.makeDirectories(path, options.mode),
    renameSync: (from: string, to: string) => disk.rename(from, to),
    rmSync: (path: string) => void disk.remove(path),
    unlinkSync(path: string) {
      if (!disk.remove(path)) throw systemError('ENOENT', path);
    },
    readlinkSync(path: string) {
      throw systemError(disk.find(path) ? 'EINVAL' : 'ENOENT', path);
    },
    readdirSync(path: string) {
      const names = path === '/proc' ? [...processes.keys()].map(String) : disk.list(path);
      return names.map((name) => Buffer.from(name));
    },
    readSync(fd: number, into: Buffer, offset = 0, length = into.length, position?: number) {
      const file = self.file(fd);
      const from = position ?? file.offset;
      const count = file.inode.data.subarray(from, from + length).copy(into, offset);
      if (position === undefined) file.offset += count;
      return count;
    },
    readFileSync(path: string, encoding?: 'utf8') {
      const process = processes.get(Number(/^\/proc\/(\d+)\/stat$/.exec(path)?.[1]));
      const data = process ? Buffer.from(process.stat) : disk.get(path).data;
      return encoding ? data.toString() : data;
    },
    writeFileSync(target: string | number, data: Buffer | string, { mode = 0o644 } = {}) {
      const fd = typeof target === 'number' ? target : openSync(target, 'w', mode);
      try {
        writeSync(fd, data);
      } finally {
        if (fd !== target) self.close(fd);
      }
    },
  };
}

type Calls = ReturnType<typeof blockingCalls>;

/** `guard` wraps each call, and `later` runs a task as Node's thread pool would. */
export function createFs(
  kernel: Kernel,
  self: OsProcess,
  guard: <Table extends object>(table: Table) => Table,
  later: (task: () => void) => void,
) {
  const calls: Calls = guard(blockingCalls(kernel, self));

  const promised =
    <Args extends unknown[], Result>(call: (...args: Args) => Result) =>
    (...args: Args) =>
      new Promise<void>((resolve) => later(resolve)).then(() => call(...args));

  const withCallback =
    (call: (...args: never[]) => unknown) =>
    (...args: unknown[]) => {
      const callback = args.pop() as (error: unknown, result?: unknown) => void;
      promised(call)(...(args as never[])).then((result) => callback(undefined, result), callback);
    };

  const promises = {
    mkdir: promised(calls.mkdirSync),
    rename: promised(calls.renameSync),
    rm: promised(calls.rmSync),
    open: promised((path: string, flags: Flags, mode: number) => {
      const fd = calls.openSync(path, flags, mode);
      return {
        writeFile: promised((text: string) => calls.writeSync(fd, text)),
        sync: promised(() => undefined),
        close: promised(() => calls.closeSync(fd)),
      };
    }),
  };

  const watcher = { on: () => watcher, close: () => undefined };
  return {
    ...calls,
    constants,
    promises,
    realpathSync: { native: (path: string) => (calls.accessSync(path), Buffer.from(path)) },
    // The directories on the way to a program's files never change.
    watch: () => watcher,
    open: withCallback(calls.openSync),
    close: withCallback(calls.closeSync),
    stat: withCallback(calls.statSync),
    fstat: withCallback(calls.fstatSync),
    writev: withCallback((fd: number, chunks: Buffer[]) => ({
      bytesWritten: calls.writeSync(fd, Buffer.concat(chunks)),
    })),
    ...Object.fromEntries(['read', 'ftruncate'].map((name) => [name, () => unsimulated(`fs.${name}`)])),
  };
}

export function unsimulated(what: string): never {
  throw new Error(`internal error: the simulation has no ${what}`);
}
