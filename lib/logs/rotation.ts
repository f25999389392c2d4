import { basename, dirname } from 'node:path';
import { createReadStream, createWriteStream, readdir } from '../os/fs';
import { closeInBackground, open, rename, statIfPresent, unlink } from './files';

/** Past this many, listing the directory is quicker than asking for each number. */
const MOST_TO_TRY = 32;

async function backupsAt(path: string, number: number): Promise<string[]> {
  const suffixes = ['', '.gz'];
  const found = await Promise.all(suffixes.map((suffix) => statIfPresent(`${path}.${number}${suffix}`)));
  return suffixes.filter((_, index) => found[index]);
}

/** The numbers below `backups` that may be in use, highest first. */
async function numbersToShift(path: string, backups: number): Promise<number[]> {
  const names = backups > MOST_TO_TRY ? await readdir(dirname(path)).catch(() => undefined) : undefined;
  if (!names) return Array.from({ length: backups - 1 }, (_, index) => backups - 1 - index);
  const prefix = `${basename(path)}.`;
  const numbers = names
    .filter((name) => name.startsWith(prefix))
    .map((name) => parseInt(name.slice(prefix.length), 10));
  return [...new Set(numbers)].filter((number) => number > 0 && number < backups).sort((a, b) => b - a);
}

/** Held open across the unlink, so that the writer does not wait while a large file is freed. */
async function removeBackup(path: string): Promise<void> {
  const fd = await open(path, 'r').catch(() => undefined);
  try {
    await unlink(path);
  } finally {
    if (fd !== undefined) closeInBackground(fd);
  }
}

/**
 * Renames `path` to `path.1`, moving older backups up by one. As in Supervisor, a gap moves up with them, and the last
 * backup goes only when another takes its place.
 */
export async function shiftBackups(path: string, backups: number): Promise<void> {
  const makeRoom = async (number: number) => {
    if (number < backups) return;
    for (const suffix of await backupsAt(path, number)) await removeBackup(`${path}.${number}${suffix}`);
  };
  const numbers = await numbersToShift(path, backups);
  const present = await Promise.all(numbers.map(async (number) => [number, await backupsAt(path, number)] as const));
  for (const [number, suffixes] of present.filter(([, found]) => found.length > 0)) {
    await makeRoom(number + 1);
    for (const suffix of suffixes) await rename(`${path}.${number}${suffix}`, `${path}.${number + 1}${suffix}`);
  }
  await makeRoom(1);
  await rename(path, `${path}.1`);
}

/** The original goes only once its compressed copy is whole. zlib works on the thread pool. */
export async function compressBackup(backup: string): Promise<void> {
  const [{ createGzip }, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream/promises')]);
  const draft = `${backup}.gz.partial`;
  const mode = (await statIfPresent(backup))?.mode;
  try {
    await pipeline(createReadStream(backup), createGzip(), createWriteStream(draft, { mode }));
  } catch (error) {
    await unlink(draft).catch(() => undefined);
    throw error;
  }
  await rename(draft, `${backup}.gz`);
  await unlink(backup);
}
