import type { Logger } from '../lib/logs/logger';
import { readFileSync, statSync, unlinkSync, writeFileSync } from '../lib/os/fs';

export class Pidfile {
  #path: string | undefined;

  write(path: string, log: Logger): void {
    if (path !== this.#path) this.remove();
    try {
      writeFileSync(path, `${process.pid}\n`);
      this.#path = path;
      log.write('info', `supervisord started with pid ${process.pid}`);
    } catch {
      log.write('critical', `could not write pidfile ${path}`);
    }
  }

  /** An upgrade keeps the pid, so the file is not rewritten: a reader could find it empty for a moment. */
  inherit(path: string): void {
    this.#path = path;
  }

  /** Only if it is a file that still names us: it may be /dev/null, or another daemon's by now. */
  remove(): void {
    const path = this.#path;
    this.#path = undefined;
    try {
      if (path && statSync(path).isFile() && readFileSync(path, 'utf8') === `${process.pid}\n`) unlinkSync(path);
    } catch {
      // Gone already, or out of reach since we dropped privileges.
    }
  }
}
