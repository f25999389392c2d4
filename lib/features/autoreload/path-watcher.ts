// A watch stays with the directory that it began on. This tells when the path may have come to mean another.
import type { FSWatcher } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { Cancel } from '../../os/clock';
import { errorCode } from '../../os/errors';
import { readlinkSync, watch } from '../../os/fs';

/** As many as Linux follows. */
const MOST_LINKS = 40;
/** A directory on the way may be missing, or be one that we can only pass through. */
const EXPECTED_ERRORS = new Set(['ENOENT', 'ENOTDIR', 'ELOOP', 'EACCES']);

function linkTarget(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}

/** Each name that resolving the path looks up, with its directory. A link is read only after it has been yielded. */
function* lookUps(path: string): Generator<[directory: string, name: string]> {
  const names = path.split('/');
  let [directory, links] = ['/', 0];
  for (let name; links <= MOST_LINKS && (name = names.shift()) !== undefined;) {
    if (name === '..') directory = dirname(directory);
    if (['', '.', '..'].includes(name)) continue;
    yield [directory, name];
    const target = linkTarget(join(directory, name));
    if (target === undefined) {
      directory = join(directory, name);
      continue;
    }
    links++;
    names.unshift(...target.split('/'));
    if (isAbsolute(target)) directory = '/';
  }
}

/** Calls `onChange` when any directory or link on the way to an absolute path is made, removed or replaced. */
export function watchPath(path: string, onChange: () => void, onError: (error: unknown) => void): Cancel {
  const watchers: FSWatcher[] = [];
  for (const [directory, name] of lookUps(path)) {
    try {
      watchers.push(watch(directory, (_, changed) => changed === name && onChange()).on('error', onError));
    } catch (error) {
      if (!EXPECTED_ERRORS.has(errorCode(error) ?? '')) onError(error);
    }
  }
  return () => watchers.forEach((watcher) => watcher.close());
}
