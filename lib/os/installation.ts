import { dirname, join } from 'node:path';
import { version } from '../../package.json';
import { existsSync } from './fs';

export const VERSION: string = version;

/** The release of Supervisor that we stand in for. Clients gate on it. */
export const SUPERVISOR_VERSION = '4.2.5';

function findRoot(directory: string): string {
  const parent = dirname(directory);
  return parent === directory || existsSync(join(directory, 'bin/supervisord')) ? directory : findRoot(parent);
}

const root = findRoot(__dirname);

/** A path inside the package, whether this code runs from source or from a bundle. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}
