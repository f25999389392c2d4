import type { Logger } from '../../lib/logs/logger';
import { after, type Cancel } from '../../lib/os/clock';
import { DirectoryChain } from '../../lib/os/directory-chain';
import { errorCode, errorMessage } from '../../lib/os/errors';
import { PathWatcher } from '../../lib/os/path-watcher';
import { SocketFile } from '../../lib/os/socket-file';

/** Lets an `rm -r` finish with the directory, and a daemon that is taking the path begin to listen. */
const SETTLE_MILLISECONDS = 500;

/** Brings back the file of a control socket, which cleaners of /tmp and /run are apt to remove. */
export class SocketKeeper {
  readonly #path: string;
  readonly #bindAgain: () => void;
  readonly #watcher: PathWatcher;
  #file: SocketFile | undefined;
  readonly #directories: DirectoryChain;
  #log: Logger | undefined;
  #cancelCheck: Cancel | undefined;
  #problem: string | undefined;

  /** `file` is undefined if it is lost already. */
  constructor(path: string, file: SocketFile | undefined, bindAgain: () => void) {
    this.#path = path;
    this.#file = file;
    this.#bindAgain = bindAgain;
    this.#directories = new DirectoryChain(path);
    this.#watcher = new PathWatcher(path, () => this.#checkSoon());
  }

  get isInPlace(): boolean {
    return this.#file?.isInPlace ?? false;
  }

  /** For each start and reload. Like a first start, it accepts the directories whoever owns them by now. */
  keep(log: Logger): void {
    this.#log = log;
    this.#problem = undefined;
    this.#directories.remember();
    this.check();
  }

  check(): void {
    if (!this.#log) return;
    this.#cancelCheck?.();
    const before = this.#watcher.fingerprint;
    const isRestored = this.isInPlace || this.#restore(this.#log);
    // Only now, or an attempt that fails would set off the next.
    this.#watcher.arm();
    if (isRestored ? !this.isInPlace : this.#watcher.fingerprint !== before) this.#checkSoon();
  }

  close(): void {
    this.#cancelCheck?.();
    this.#watcher.close();
    this.#file?.remove();
  }

  #checkSoon(): void {
    this.#cancelCheck?.();
    this.#cancelCheck = after(SETTLE_MILLISECONDS, () => this.check());
  }

  #restore(log: Logger): boolean {
    try {
      this.#directories.restore();
      this.#bindAgain();
    } catch (error) {
      const problem = errorCode(error) === 'EADDRINUSE' ? 'another program listens there' : errorMessage(error);
      if (problem !== this.#problem) log.write('warn', `cannot bring back the socket ${this.#path}: ${problem}`);
      this.#problem = problem;
      return false;
    }
    this.#file = new SocketFile(this.#path);
    this.#problem = undefined;
    log.write('warn', `the socket ${this.#path} was removed or replaced, and has been made again`);
    return true;
  }
}
