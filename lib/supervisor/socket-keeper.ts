import type { Logger } from '../logs/logger';
import { after, type Cancel } from '../os/clock';
import { DirectoryChain } from '../os/directory-chain';
import { errorCode, errorMessage } from '../os/errors';
import { PathWatcher } from '../os/path-watcher';
import { SocketFile } from '../os/socket-file';
import type { Supervisor } from './supervisor';

/** Lets an `rm -r` finish with the directory, and a daemon that is taking the path begin to listen. */
const SETTLE_MILLISECONDS = 500;
/** For a socket that could not be brought back, or is not watched. */
const POLL_MILLISECONDS = 5000;

export interface KeptSocket {
  readonly path: string;
  /** Undefined if it is lost already. */
  readonly file: SocketFile | undefined;
  readonly bindAgain: () => void;
  /** Watching spares wake-ups, but takes one of the user's inotify instances, of which there may be only 128. */
  readonly method: 'watch' | 'poll';
}

/** Brings back the file of a unix socket, which cleaners of /tmp and /run are apt to remove. */
export class SocketKeeper {
  readonly #socket: KeptSocket;
  readonly #watcher: PathWatcher;
  #file: SocketFile | undefined;
  readonly #directories: DirectoryChain;
  #log: Logger | undefined;
  #cancelCheck: Cancel | undefined;
  #problem: string | undefined;

  constructor(socket: KeptSocket) {
    this.#socket = socket;
    this.#file = socket.file;
    this.#directories = new DirectoryChain(socket.path);
    this.#watcher = new PathWatcher(socket.path, () => this.#checkAfter(SETTLE_MILLISECONDS));
  }

  get file(): SocketFile | undefined {
    return this.#file;
  }

  get isInPlace(): boolean {
    return this.#file?.isInPlace ?? false;
  }

  /** For each start and reload. Like a first start, it accepts the directories whoever owns them by now. */
  keep({ log, config }: Supervisor): void {
    this.#log = log;
    this.#problem = undefined;
    this.#directories.remember(config.file);
    if (this.#socket.method === 'watch') this.check();
    else this.#checkAfter(POLL_MILLISECONDS);
  }

  check(): void {
    if (!this.#log) return;
    this.#cancelCheck?.();
    const before = this.#watcher.fingerprint;
    const isRestored = this.isInPlace || this.#restore(this.#log);
    // Only now, or an attempt that fails would set off the next.
    const isWatched = this.#socket.method === 'watch' && this.#watcher.arm();
    if (isRestored ? !this.isInPlace : this.#watcher.fingerprint !== before) this.#checkAfter(SETTLE_MILLISECONDS);
    else if (!isRestored || !isWatched) this.#checkAfter(POLL_MILLISECONDS);
  }

  /** Leaves the file in place. */
  stop(): void {
    this.#log = undefined;
    this.#cancelCheck?.();
    this.#watcher.close();
  }

  close(): void {
    this.stop();
    this.#file?.remove();
  }

  #checkAfter(milliseconds: number): void {
    this.#cancelCheck?.();
    this.#cancelCheck = after(milliseconds, () => this.check());
  }

  #restore(log: Logger): boolean {
    const { path, bindAgain } = this.#socket;
    try {
      this.#directories.restore();
      bindAgain();
    } catch (error) {
      const problem = errorCode(error) === 'EADDRINUSE' ? 'another program listens there' : errorMessage(error);
      if (problem !== this.#problem) log.write('warn', `cannot bring back the socket ${path}: ${problem}`);
      this.#problem = problem;
      return false;
    }
    this.#file = new SocketFile(path);
    this.#problem = undefined;
    log.write('warn', `the socket ${path} was removed or replaced, and has been made again`);
    return true;
  }
}
