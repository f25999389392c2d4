// File calls that run on Node's thread pool, so that a hung disk cannot stop the event loop.
// They use plain descriptors, which node:fs/promises does not offer.
// eslint-disable-next-line @typescript-eslint/no-restricted-imports -- for the calls that take a descriptor
import * as fs from 'node:fs';
import { promisify } from 'node:util';
import { errorCode } from '../os/errors';
import * as byPath from '../os/fs';

export const open = promisify(byPath.open);
export const read = promisify(fs.read);
export const writev = promisify(fs.writev);
export const fstat = promisify(fs.fstat);
export const truncate = promisify(byPath.truncate);
export const ftruncate = promisify(fs.ftruncate);
export const rename = promisify(byPath.rename);
export const unlink = promisify(byPath.unlink);
const stat = promisify(byPath.stat);

export async function statIfPresent(path: string): Promise<fs.Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** The last close of a deleted file frees its blocks, which takes a while. */
export function closeInBackground(fd: number): void {
  fs.close(fd, () => undefined);
}
