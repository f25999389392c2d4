import type { Stats } from 'node:fs';
import { currentUid } from './accounts';
import { chmodSync, lchownSync, lstatSync, mkdirSync } from './fs';
import { directoriesAbove } from './path-watcher';

function entryAt(path: string): Stats | undefined {
  try {
    return lstatSync(path);
  } catch {
    return undefined;
  }
}

/** The directories that lead to a path, which can be made again as they were. */
export class DirectoryChain {
  /** From the root down. */
  readonly #directories: readonly { readonly path: string; was?: Stats }[];

  constructor(path: string) {
    this.#directories = directoriesAbove(path)
      .reverse()
      .map((each) => ({ path: each }));
  }

  /** Notes the owners and modes of those that exist. */
  remember(): void {
    for (const directory of this.#directories) directory.was = entryAt(directory.path) ?? directory.was;
  }

  /** Makes those that are missing. Throws if it cannot, or if another user has taken a name, as anyone can in /tmp. */
  restore(): void {
    for (const { path, was } of this.#directories) {
      const found = entryAt(path);
      if (found && was && ![was.uid, 0, currentUid()].includes(found.uid)) {
        throw new Error(`${path} now belongs to user id ${found.uid}`);
      }
      if (found) continue;
      if (was && !was.isDirectory()) throw new Error(`the link ${path} is gone`);
      mkdirSync(path, was ? 0o700 : 0o755);
      if (was) this.#restoreAccess(path, was);
    }
  }

  #restoreAccess(path: string, { uid, gid, mode }: Stats): void {
    try {
      lchownSync(path, currentUid() === 0 ? uid : -1, gid);
      chmodSync(path, mode);
    } catch {
      // We are not in its group, and ours must not get that group's rights.
      chmodSync(path, (mode & ~0o070) | ((mode & 0o007) << 3));
    }
  }
}
