import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { asPath } from './fs';

async function writeAndSync(path: string, flags: 'w' | 'r', text?: string): Promise<void> {
  const file = await open(asPath(path), flags, 0o600);
  try {
    if (text !== undefined) await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Replaces a private file whole or not at all, even if the power fails. Writes to one path must not overlap. */
export async function writeStateFile(path: string, text: string): Promise<void> {
  const draft = `${path}.new`;
  await mkdir(asPath(dirname(path)), { recursive: true, mode: 0o700 });
  try {
    await writeAndSync(draft, 'w', text);
    await rename(asPath(draft), asPath(path));
  } catch (error) {
    await rm(asPath(draft), { force: true }).catch(() => undefined);
    throw error;
  }
  // The file is in place by now, and some file systems cannot sync a directory.
  await writeAndSync(dirname(path), 'r').catch(() => undefined);
}
