import { setTimeout as sleep } from 'node:timers/promises';
import { closeInBackground, fstat, open, read, statIfPresent } from './files';
import { completeLength, fromCharacterStart } from './utf8';

/** Polled, because programs and logrotate also change log files behind our back. */
const POLL_MILLISECONDS = 50;
const CHUNK_BYTES = 64 * 1024;

/** The last `backlog` bytes of a regular file and all that is added, across rotations, as valid text. */
export async function* followLog(path: string, backlog: number, signal: AbortSignal): AsyncGenerator<string> {
  let fd = await open(path, 'r');
  try {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    let position = Math.max((await fstat(fd)).size - backlog, 0);
    let replaced = false;
    while (!signal.aborted) {
      const data = buffer.subarray(0, (await read(fd, buffer, 0, CHUNK_BYTES, position)).bytesRead);
      const complete = data.subarray(0, completeLength(data));
      if (complete.length > 0) {
        position += complete.length;
        yield fromCharacterStart(complete).toString();
      } else if (replaced) {
        const next = await open(path, 'r');
        closeInBackground(fd);
        [fd, position, replaced] = [next, 0, false];
      } else {
        await sleep(POLL_MILLISECONDS);
        const [atPath, ours] = await Promise.all([statIfPresent(path), fstat(fd)]);
        // What the old file gained last is read before we move on.
        replaced = atPath !== undefined && atPath.isFile() && atPath.ino !== ours.ino;
        if (ours.size >= position) continue;
        position = 0;
        yield '==> File truncated <==\n';
      }
    }
  } finally {
    closeInBackground(fd);
  }
}
