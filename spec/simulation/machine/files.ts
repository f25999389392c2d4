// The disk, and all else that a descriptor can stand for.
import { dirname } from 'node:path';

export type InodeKind = 'file' | 'directory' | 'device' | 'pipe' | 'socket' | 'pidfd';

const NOTHING = Buffer.alloc(0);

export function systemError(code: string, path = ''): Error {
  return Object.assign(new Error(`${code}: ${path}`), { code, path });
}

export class Inode {
  /** Of a pipe, what has not been read. */
  data: Buffer = NOTHING;
  links = 1;
  readers = 0;
  writers = 0;
  lockedBy: OpenFile | undefined;
  /** Of a socket. */
  address: string | undefined;
  readonly datagrams: { readonly text: string; readonly pid: number }[] = [];
  /** Of a pidfd. */
  process: { readonly pid: number; readonly isAlive: boolean; readonly status: number } | undefined;
  onWritten: (() => void) | undefined;

  constructor(
    readonly number: number,
    readonly kind: InodeKind,
    public mode: number,
  ) {}

  get isOpen(): boolean {
    return this.readers + this.writers > 0;
  }

  get isReadable(): boolean {
    if (this.process) return !this.process.isAlive;
    return this.kind === 'pipe' ? this.data.length > 0 || this.writers === 0 : this.datagrams.length > 0;
  }

  take(count = this.data.length): Buffer {
    const taken = this.data.subarray(0, count);
    this.data = this.data.subarray(count);
    return taken;
  }

  append(data: Buffer): void {
    if (this.kind !== 'device') this.data = Buffer.concat([this.data, data]);
    this.onWritten?.();
  }

  truncate(): void {
    this.data = NOTHING;
  }
}

export type Access = 'read' | 'write' | 'both';

/** What descriptors share when they are inherited. */
export class OpenFile {
  offset = 0;

  constructor(
    readonly inode: Inode,
    readonly access: Access,
  ) {}

  /** For each descriptor that is opened (1) or closed (-1). */
  count(step: 1 | -1): void {
    const { inode, access } = this;
    if (access !== 'write') inode.readers += step;
    if (access !== 'read') inode.writers += step;
    if (inode.isOpen) return;
    inode.lockedBy = undefined;
    if (inode.kind === 'pipe') inode.truncate();
  }
}

export class Disk {
  isFull = false;
  onRefusedWrite: () => void = () => undefined;
  readonly #entries = new Map<string, Inode>();
  #lastInode = 0;

  constructor() {
    this.#entries.set('/', this.createInode('directory', 0o755));
  }

  createInode(kind: InodeKind, mode = 0o600): Inode {
    return new Inode(++this.#lastInode, kind, mode);
  }

  find(path: string): Inode | undefined {
    return this.#entries.get(path.replace(/(?<=.)\/+$/, ''));
  }

  get(path: string): Inode {
    const inode = this.find(path);
    if (!inode) throw systemError('ENOENT', path);
    return inode;
  }

  create(path: string, kind: InodeKind, mode?: number): Inode {
    this.get(dirname(path));
    if (this.find(path)) throw systemError('EEXIST', path);
    const inode = this.createInode(kind, mode);
    this.#entries.set(path, inode);
    return inode;
  }

  makeDirectories(path: string, mode = 0o755): void {
    if (this.find(path)) return;
    this.makeDirectories(dirname(path), mode);
    this.create(path, 'directory', mode);
  }

  /** For the administrator, who has room even on a full disk. */
  put(path: string, text: string, mode = 0o644): void {
    this.makeDirectories(dirname(path));
    (this.find(path) ?? this.create(path, 'file', mode)).data = Buffer.from(text);
  }

  /** Throws if the disk is full. */
  write(inode: Inode, data: Buffer): void {
    if (this.isFull && inode.kind === 'file' && inode.links > 0) {
      this.onRefusedWrite();
      throw systemError('ENOSPC');
    }
    inode.append(data);
  }

  list(directory: string): string[] {
    this.get(directory);
    const paths = [...this.#entries.keys()].filter((path) => path !== '/' && dirname(path) === directory);
    return paths.map((path) => path.slice(path.lastIndexOf('/') + 1));
  }

  rename(from: string, to: string): void {
    const inode = this.get(from);
    this.remove(to);
    this.#entries.delete(from);
    this.#entries.set(to, inode);
  }

  /** Returns whether it was there. */
  remove(path: string): boolean {
    const inode = this.find(path);
    if (inode) inode.links--;
    return this.#entries.delete(path);
  }
}
