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

/** Where cleaners remove directories. Anywhere else, whoever removed one is likely to put another in its place. */
const SWEPT_PLACE = /^\/(tmp|var\/tmp|run|var\/run|dev\/shm)\//;
const WRITABLE_BY_ALL = 0o002;

/** An inode's number alone may have been used again. */
const isSameInode = (a: Stats, b: Stats) => a.ino === b.ino && a.birthtimeMs > 0 && a.birthtimeMs === b.birthtimeMs;

/** The directories that lead to a path, which can be made again as they were. */
export class DirectoryChain {
  /** From the root down. */
  readonly #directories: readonly { readonly path: string; was?: Stats }[];
  #configFile = '';

  constructor(path: string) {
    this.#directories = directoriesAbove(path)
      .reverse()
      .map((each) => ({ path: each }));
  }

  /** Notes the owners and modes of those that exist. One that holds the config file is a project, and is never made. */
  remember(configFile: string): void {
    this.#configFile = configFile;
    for (const directory of this.#directories) directory.was = entryAt(directory.path) ?? directory.was;
  }

  /** Makes those that are missing. Throws if it cannot, or if another user has taken a name, as anyone can in /tmp. */
  restore(): void {
    let isOpenToAll = false;
    for (const directory of this.#directories) {
      const { path, was } = directory;
      const found = entryAt(path) ?? this.#make(path, was);
      if (isOpenToAll && was && !isSameInode(was, found) && ![was.uid, 0, currentUid()].includes(found.uid)) {
        throw new Error(`${path} now belongs to user id ${found.uid}`);
      }
      directory.was = found;
      isOpenToAll = (found.mode & WRITABLE_BY_ALL) !== 0;
    }
  }

  #make(path: string, was: Stats | undefined): Stats {
    if (was?.isDirectory() === false || !SWEPT_PLACE.test(path) || this.#configFile.startsWith(`${path}/`)) {
      throw new Error(`${path} is gone`);
    }
    // Private unless its mode is known, since it may have been all that guarded the socket.
    mkdirSync(path, 0o700);
    if (was) this.#restoreAccess(path, was);
    return lstatSync(path);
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
