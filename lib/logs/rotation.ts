import { createReadStream, createWriteStream } from '../os/fs';
import { closeInBackground, open, rename, statIfPresent, unlink } from './files';

async function backupsAt(path: string, number: number): Promise<string[]> {
  const suffixes = ['', '.gz'];
  const found = await Promise.all(suffixes.map((suffix) => statIfPresent(`${path}.${number}${suffix}`)));
  return suffixes.filter((_, index) => found[index]);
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

/** Renames `path` to `path.1`, moving older backups up by one and dropping the one past `backups`. */
export async function shiftBackups(path: string, backups: number): Promise<void> {
  const present: string[][] = [];
  while (present.length < backups) {
    const suffixes = await backupsAt(path, present.length + 1);
    if (suffixes.length === 0) break;
    present.push(suffixes);
  }
  for (let number = present.length; number > 0; number--) {
    for (const suffix of present[number - 1] ?? []) {
      const backup = `${path}.${number}${suffix}`;
      await (number === backups ? removeBackup(backup) : rename(backup, `${path}.${number + 1}${suffix}`));
    }
  }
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
