import { watch } from 'chokidar';
import type { Stats } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { wildcardPattern } from '../../config/syntax/glob';
import { statSync } from '../../os/fs';

export interface FileSelection {
  readonly directory: string;
  readonly patterns: readonly string[];
  readonly ignorePatterns: readonly string[];
  /** Passed over, whatever the patterns say. */
  readonly isOurs: (path: string) => boolean;
}

interface TreeListeners {
  readonly onReady: () => void;
  readonly onChange: (path: string) => void;
  /** A directory in the tree, or a link to one, now leads elsewhere, and what is there is not watched. */
  readonly onReplaced: (path: string) => void;
  readonly onError: (error: unknown) => void;
}

export interface WatchedTree {
  readonly hasFilesUnder: (path: string) => boolean;
  readonly close: () => void;
}

/** A pattern fits a file's name, or its path from the directory. */
function matcher(directory: string, patterns: readonly string[]): (path: string) => boolean {
  const expressions = patterns.map(wildcardPattern);
  return (path) => expressions.some((each) => each.test(basename(path)) || each.test(relative(directory, path)));
}

/** Undefined unless the path leads to a directory. A new one may get the inode of one that was removed. */
export function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isDirectory() ? `${stats.dev}:${stats.ino}:${stats.birthtimeNs}` : undefined;
  } catch {
    return undefined;
  }
}

export function watchTree(selection: FileSelection, listeners: TreeListeners): WatchedTree {
  const { directory, patterns, ignorePatterns, isOurs } = selection;
  const [isWanted, isIgnored] = [matcher(directory, patterns), matcher(directory, ignorePatterns)];
  const identities = new Map<string, string | undefined>();

  function ignored(path: string, stats?: Stats): boolean {
    if (!path.startsWith(`${directory.replace(/\/$/, '')}/`)) return false;
    if (isIgnored(path) || isOurs(path)) return true;
    if (!stats) return false;
    if (!stats.isDirectory() && !stats.isSymbolicLink()) return !(stats.isFile() && isWanted(path));
    if (!identities.has(path)) identities.set(path, identityOf(path));
    return false;
  }

  const watcher = watch(directory, { ignoreInitial: true, ignorePermissionErrors: true, ignored });
  watcher.once('ready', listeners.onReady).on('error', listeners.onError);
  watcher.on('all', (event, path) => {
    if (event === 'unlinkDir') identities.delete(path);
    else if (event !== 'addDir' && isWanted(path)) listeners.onChange(path);
  });
  // Chokidar compares only the names in a directory, so it has no event for this.
  watcher.on('raw', (_, name: string | null, details) => {
    const path = join((details as { watchedPath: string }).watchedPath, name ?? '');
    const known = identities.get(path);
    if (known !== undefined && known !== (identityOf(path) ?? known)) listeners.onReplaced(path);
  });

  return {
    hasFilesUnder: (path) =>
      Object.entries(watcher.getWatched()).some(
        ([parent, names]) =>
          `${parent}/`.startsWith(`${path}/`) && names.some((name) => identities.get(join(parent, name)) === undefined),
      ),
    close() {
      void watcher.close();
      // Closing removes the listeners, and an error without one would be thrown.
      watcher.on('error', () => undefined);
    },
  };
}
