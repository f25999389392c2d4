import { hasEscapedBytes } from '../../os/bytes';
import { after, type Cancel } from '../../os/clock';
import { watchPath } from './path-watcher';
import { identityOf, watchTree, type FileSelection, type WatchedTree } from './tree-watcher';

/** Saving in an editor, or switching branches, is a burst of changes. */
const QUIET_MILLISECONDS = 300;
/** Chokidar shares watches by path, so all of ours must have let go of the old directory before one begins again. */
const REWATCH_MILLISECONDS = 50;

export interface WatchRequest extends FileSelection {
  /** Once changes have died down, with the last file that changed or directory that was replaced. */
  readonly onChange: (path: string) => void;
  /** For the first error only, since it is usually a limit that every further file runs into. */
  readonly onError: (error: unknown) => void;
}

/** Watches whichever directory the path leads to, now or later. */
export function watchFiles(request: WatchRequest): Cancel {
  const { directory } = request;
  let [identity, hasFailed] = [identityOf(directory), false];
  let cancelTimer: Cancel | undefined;
  let cancelWatch: Cancel;

  function onChange(path: string): void {
    cancelTimer?.();
    cancelTimer = after(QUIET_MILLISECONDS, () => request.onChange(path));
  }

  function onError(error: unknown): void {
    if (!hasFailed) request.onError(error);
    hasFailed = true;
  }

  function beginAgain(replaced?: string): void {
    cancelWatch();
    cancelWatch = after(REWATCH_MILLISECONDS, () => begin(replaced));
  }

  function begin(replaced?: string): void {
    const unwatchPath = watchPath(directory, beginAgain, onError);
    const found = identityOf(directory);
    let tree: WatchedTree | undefined;
    // Not before the tree is watched, or an edit just after the restart would be missed.
    const onReady = () => {
      if (found !== identity) onChange(directory);
      // A program may well make its scratch directory anew at each start.
      else if (replaced !== undefined && tree?.hasFilesUnder(replaced)) onChange(replaced);
      identity = found;
    };
    if (found === undefined) identity = undefined;
    else tree = watchTree(request, { onReady, onChange, onReplaced: beginAgain, onError });
    cancelWatch = () => {
      unwatchPath();
      tree?.close();
    };
  }

  if (hasEscapedBytes(directory)) onError(new Error('its path is not UTF-8'));
  begin();
  return () => {
    cancelTimer?.();
    cancelWatch();
  };
}
