import { systemClock } from '../os/clock';
import { errorCode, errorMessage } from '../os/errors';
import { closeInBackground, fstat, ftruncate, open, statIfPresent, truncate, writev } from './files';
import { compressBackup, shiftBackups } from './rotation';
import type { LogTarget, Move, QueuedChunk, Rotation } from './target';
import type { LogFailureReporter } from './failure-reporter';

/** Small writes are collected for this long, since a trip to the thread pool costs more than the write. */
const BATCH_MILLISECONDS = 4;
const BATCH_BYTES = 32 * 1024;
/** During continuous writing, how often to check that the path still leads to our file. */
const VERIFY_MILLISECONDS = 50;
const ROTATION_RETRY_MILLISECONDS = 1000;

export interface FileOptions {
  /** Undefined for an inherited descriptor, which is never reopened, rotated or closed. */
  readonly path: string | undefined;
  /** Undefined to open the path at the first write. */
  readonly fd: number | undefined;
  readonly flags: number;
  readonly mode: number;
  readonly rotation: () => Rotation;
  readonly failureReporter: LogFailureReporter;
}

/** The one writer of a regular file. Its operations run one at a time, in the order asked. */
export class FileTarget implements LogTarget {
  readonly isFile = true;
  #fd: number | undefined;
  #inode: number | undefined;
  #size = 0;
  #verifiedAt = -Infinity;
  #rotateNoSoonerThan = 0;
  #queue: QueuedChunk[] = [];
  #queuedBytes = 0;
  #batchTimer: NodeJS.Timeout | undefined;
  #nextDrain: Promise<void> | undefined;
  #lastOperation: Promise<unknown> | undefined;
  #compression: Promise<void> | undefined;
  readonly #options: FileOptions;

  constructor(options: FileOptions) {
    this.#options = options;
    this.#fd = options.fd;
  }

  write(chunk: Buffer, done: () => void, move?: Move): void {
    this.#queue.push({ chunk, done, move });
    this.#queuedBytes += chunk.length;
    if (this.#queuedBytes >= BATCH_BYTES) void this.#drainSoon();
    else if (!this.#nextDrain) this.#batchTimer ??= setTimeout(() => void this.flush(), BATCH_MILLISECONDS);
  }

  flush(): Promise<void> {
    this.#verifiedAt = -Infinity;
    return this.#drainSoon();
  }

  reopen(): Promise<void> {
    void this.flush();
    return this.#enqueue(async () => {
      if (this.#fd !== undefined) await this.#openAgain().catch((error: unknown) => this.#report('reopen', error));
    });
  }

  clear(): Promise<void> {
    void this.flush();
    return this.#enqueue(async () => {
      const { path } = this.#options;
      if (path === undefined) return;
      if (await statIfPresent(path)) await truncate(path, 0);
      await this.#openAgain();
    });
  }

  async idle(): Promise<void> {
    await this.#compression;
  }

  /** Queued behind other operations, since a reopen in progress would otherwise leak its descriptor. */
  close(): void {
    void this.#enqueue(() => Promise.resolve(this.#closeFile()));
  }

  #closeFile(): void {
    if (this.#fd !== undefined && this.#options.path !== undefined) closeInBackground(this.#fd);
    this.#fd = undefined;
  }

  #enqueue(operation: () => Promise<void>): Promise<void> {
    const result = (this.#lastOperation ?? Promise.resolve()).then(operation);
    this.#lastOperation = result.catch(() => undefined);
    return result;
  }

  #drainSoon(): Promise<void> {
    clearTimeout(this.#batchTimer);
    this.#batchTimer = undefined;
    return (this.#nextDrain ??= this.#enqueue(() => this.#drain()));
  }

  async #drain(): Promise<void> {
    const waiting = this.#queue;
    this.#queue = [];
    this.#queuedBytes = 0;
    this.#nextDrain = undefined;
    let batch: QueuedChunk[] = [];
    try {
      while (waiting.length > 0) {
        const fd = await this.#descriptor();
        batch = waiting.splice(0, this.#countUntilFull(waiting));
        await (batch.some(({ move }) => move) ? this.#moveAll(fd, batch) : this.#writeAll(fd, batch));
        for (const { done } of batch.splice(0)) done();
        this.#options.failureReporter.wrote();
        await this.#rotateIfFull(fd);
      }
    } catch (error) {
      const lost = [...batch, ...waiting];
      const lostBytes = lost.reduce((sum, { chunk }) => sum + chunk.length, 0);
      this.#report('write', error, lostBytes);
      for (const { done } of lost) done();
    }
  }

  /** Like Supervisor, we never cut a chunk: the one that reaches the limit ends the file. */
  #countUntilFull(waiting: readonly QueuedChunk[]): number {
    let room = (this.#options.rotation().maxbytes || Infinity) - this.#size;
    return (room > 0 && waiting.findIndex(({ chunk }) => (room -= chunk.length) <= 0) + 1) || waiting.length;
  }

  async #moveAll(fd: number, batch: readonly QueuedChunk[]): Promise<void> {
    for (const entry of batch) {
      // A move seeks, which is unsafe on an inherited descriptor: other processes share its offset.
      const moved = (this.#options.path === undefined ? undefined : entry.move?.(fd)) ?? 0;
      this.#size += moved;
      entry.chunk = entry.chunk.subarray(moved);
      if (entry.chunk.length > 0) await this.#writeAll(fd, [entry]);
    }
  }

  async #writeAll(fd: number, batch: readonly QueuedChunk[]): Promise<void> {
    for (let rest = batch; rest.length > 0; rest = rest.filter(({ chunk }) => chunk.length > 0)) {
      const chunks = rest.map(({ chunk }) => chunk);
      let { bytesWritten } = await writev(fd, chunks);
      this.#size += bytesWritten;
      for (const entry of rest) {
        const taken = Math.min(bytesWritten, entry.chunk.length);
        entry.chunk = entry.chunk.subarray(taken);
        bytesWritten -= taken;
      }
    }
  }

  /** A file that was deleted or replaced is opened anew. One merely renamed is kept, as logrotate expects. */
  async #descriptor(): Promise<number> {
    const { path } = this.#options;
    const fd = this.#fd;
    if (fd === undefined) return this.#openAgain();
    if (path === undefined || systemClock.now() - this.#verifiedAt < VERIFY_MILLISECONDS) return fd;
    this.#verifiedAt = systemClock.now();
    const atPath = await statIfPresent(path).catch(() => undefined);
    const ours = atPath && atPath.ino === this.#inode ? atPath : await fstat(fd);
    this.#inode = ours.ino;
    this.#size = ours.size;
    if (ours.nlink === 0) {
      this.#closeFile();
      return this.#openAgain();
    }
    return atPath && atPath.ino !== ours.ino ? this.#openAgain().catch(() => fd) : fd;
  }

  async #openAgain(): Promise<number> {
    const { path, fd: inherited = -1, flags, mode } = this.#options;
    if (path === undefined) return inherited;
    const fd = await open(path, flags, mode);
    this.#closeFile();
    this.#fd = fd;
    ({ ino: this.#inode, size: this.#size } = await fstat(fd));
    this.#verifiedAt = systemClock.now();
    return fd;
  }

  async #rotateIfFull(fd: number): Promise<void> {
    const { path } = this.#options;
    const { maxbytes, backups, compress } = this.#options.rotation();
    if (path === undefined || maxbytes <= 0 || this.#size < maxbytes) return;
    if (systemClock.now() < this.#rotateNoSoonerThan) return;
    try {
      const [atPath, ours] = await Promise.all([statIfPresent(path), fstat(fd)]);
      this.#size = ours.size;
      if (ours.size < maxbytes || !ours.isFile()) return;
      if (atPath?.ino !== ours.ino) await this.#openAgain();
      else if (backups <= 0) await ftruncate(fd, 0).then(() => (this.#size = 0));
      else await this.#moveToBackup(path, backups, compress);
    } catch (error) {
      this.#rotateNoSoonerThan = systemClock.now() + ROTATION_RETRY_MILLISECONDS;
      this.#report('rotate', error);
    }
  }

  async #moveToBackup(path: string, backups: number, compress: boolean): Promise<void> {
    await this.#compression;
    await shiftBackups(path, backups);
    await this.#openAgain();
    if (!compress) return;
    this.#compression = compressBackup(`${path}.1`).catch((error: unknown) => this.#report('compress', error));
  }

  #report(action: string, error: unknown, lostBytes?: number): void {
    this.#options.failureReporter.failed(`cannot ${action} (${errorCode(error) ?? errorMessage(error)})`, lostBytes);
  }
}
