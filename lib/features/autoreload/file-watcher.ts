import { watch } from 'chokidar';
import { basename, relative } from 'node:path';
import { wildcardPattern } from '../../config/syntax/glob';
import { hasEscapedBytes } from '../../os/bytes';
import { after, type Cancel } from '../../os/clock';

/** Saving in an editor, or switching branches, is a burst of changes. */
const QUIET_MILLISECONDS = 300;

export interface WatchRequest {
  readonly directory: string;
  readonly patterns: readonly string[];
  readonly ignorePatterns: readonly string[];
  /** Passed over, whatever the patterns say. */
  readonly isOurs: (path: string) => boolean;
  /** Once changes have died down, with the last file that changed. */
  readonly onChange: (path: string) => void;
  /** For the first error only, since it is usually a limit that every further file runs into. */
  readonly onError: (error: unknown) => void;
}

/** A pattern fits a file's name, or its path from the directory. */
function matcher(directory: string, patterns: readonly string[]): (path: string) => boolean {
  const expressions = patterns.map(wildcardPattern);
  return (path) => expressions.some((each) => each.test(basename(path)) || each.test(relative(directory, path)));
}

export function watchFiles({ directory, patterns, ignorePatterns, isOurs, onChange, onError }: WatchRequest): Cancel {
  const [isWanted, isIgnored] = [matcher(directory, patterns), matcher(directory, ignorePatterns)];
  if (hasEscapedBytes(directory)) onError(new Error('its path is not UTF-8'));
  let cancelTimer: Cancel | undefined;
  const watcher = watch(directory, {
    ignoreInitial: true,
    ignorePermissionErrors: true,
    ignored: (path, stats) =>
      path.startsWith(`${directory.replace(/\/$/, '')}/`) &&
      (isIgnored(path) ||
        isOurs(path) ||
        (stats !== undefined &&
          !stats.isDirectory() &&
          !stats.isSymbolicLink() &&
          !(stats.isFile() && isWanted(path)))),
  });
  watcher.on('all', (event, path) => {
    if (event === 'addDir' || event === 'unlinkDir' || !isWanted(path)) return;
    cancelTimer?.();
    cancelTimer = after(QUIET_MILLISECONDS, () => onChange(path));
  });
  watcher.once('error', onError).on('error', () => undefined);
  return () => {
    cancelTimer?.();
    void watcher.close();
  };
}
