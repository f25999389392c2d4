import { resolve } from 'node:path';
import { lstatSync, rmSync } from './fs';

/** An inode's number is not reused while a socket is bound to it. */
function socketAt(path: string): string | undefined {
  try {
    const found = lstatSync(path, { bigint: true });
    return found.isSocket() ? `${found.dev}:${found.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** The file of a socket that we have bound, which others may remove or replace at any time. */
export class SocketFile {
  readonly #path: string;

  /** An `identity` is what an earlier daemon found at the path. */
  constructor(
    path: string,
    readonly identity = socketAt(path),
  ) {
    this.#path = resolve(path);
  }

  get isInPlace(): boolean {
    return this.identity !== undefined && socketAt(this.#path) === this.identity;
  }

  remove(): void {
    try {
      if (this.isInPlace) rmSync(this.#path, { force: true });
    } catch {
      // After dropping privileges we may not be allowed to. The next start sees that it is stale.
    }
  }
}
