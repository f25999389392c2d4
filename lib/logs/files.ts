// File calls that run on Node's thread pool, so that a hung disk cannot stop the event loop.
// They use plain descriptors, which node:fs/promises does not offer.
import * as fs from 'node:fs';
import { promisify } from 'node:util';
import { errorCode } from '../os/errors';

export const open = promisify(fs.open);
export const read = promisify(fs.read);
export const writev = promisify(fs.writev);
export const fstat = promisify(fs.fstat);
export const truncate = promisify(fs.truncate);
export const ftruncate = promisify(fs.ftruncate);
export const rename = promisify(fs.rename);
export const unlink = promisify(fs.unlink);
const stat = promisify(fs.stat);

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
