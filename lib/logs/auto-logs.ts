import { closeSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../os/errors';
import { openSync, readdirSync, unlinkSync } from '../os/fs';
import type { Logger } from './logger';
import { AUTO_LOG_MODE } from './log-targets';

interface AutoLogPlace {
  readonly childlogdir: string;
  readonly identifier: string;
}

/** Makes an empty private file for a stream whose logfile is AUTO. */
export function createAutoLog({ childlogdir, identifier }: AutoLogPlace, name: string, channel: string): string {
  for (;;) {
    const random = Math.random().toString(36).slice(2, 10).padEnd(8, '0');
    const path = join(childlogdir, `${name}-${channel}---${identifier}-${random}.log`);
    try {
      closeSync(openSync(path, 'wx', AUTO_LOG_MODE));
    } catch (error) {
      if (errorCode(error) === 'EEXIST') continue;
      // A full disk must not keep a program from running: its writer reports the failure and tries again.
    }
    return path;
  }
}

/** Removes what an earlier daemon with this identifier left behind. */
export function removeAutoLogs(
  { childlogdir, identifier }: AutoLogPlace,
  inUse: ReadonlySet<string | undefined>,
  log: Logger,
): void {
  const marker = `---${identifier}-`;
  const isOurs = (name: string) =>
    name.includes(marker, 1) && /^\w+\.log(\.\d+(\.gz)?)?$/.test(name.slice(name.lastIndexOf(marker) + marker.length));
  let names: string[];
  try {
    names = readdirSync(childlogdir);
  } catch {
    log.write('warn', 'Could not clear childlog dir');
    return;
  }
  for (const path of names.filter(isOurs).map((name) => join(childlogdir, name))) {
    if (inUse.has(path.slice(0, path.lastIndexOf('.log') + '.log'.length))) continue;
    try {
      unlinkSync(path);
    } catch {
      log.write('warn', `Failed to clean up '${path}'`);
    }
  }
}
