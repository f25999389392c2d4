import { closeInBackground, open, read, statIfPresent } from './files';
import { completeLength, fromCharacterStart } from './utf8';

/** Above the default size at which a log rotates, so a whole one can be read at once. */
export const MAX_READ_BYTES = 64 * 1024 * 1024;

export class LogReadError extends Error {
  constructor(
    readonly reason: 'missing' | 'unreadable' | 'bad range' | 'too long',
    message: string = reason,
  ) {
    super(message);
  }
}

/** Opening a pipe would steal its data or hang, so only regular files are read. A device counts as empty. */
async function logSize(path: string): Promise<number> {
  const stats = await statIfPresent(path).catch(() => undefined);
  if (!stats) throw new LogReadError('missing');
  if (!stats.isFile() && !stats.isCharacterDevice()) throw new LogReadError('unreadable');
  return stats.size;
}

async function readBytes(path: string, start: number, end: number): Promise<Buffer> {
  if (end - start > MAX_READ_BYTES) {
    throw new LogReadError('too long', `at most ${MAX_READ_BYTES} bytes of a log can be read in one call`);
  }
  if (end <= start) return Buffer.alloc(0);
  let fd: number | undefined;
  try {
    fd = await open(path, 'r');
    const { buffer, bytesRead } = await read(fd, Buffer.allocUnsafe(end - start), 0, end - start, start);
    return buffer.subarray(0, bytesRead);
  } catch {
    throw new LogReadError('unreadable');
  } finally {
    if (fd !== undefined) closeInBackground(fd);
  }
}

const decode = (data: Buffer, start: number) => (start > 0 ? fromCharacterStart(data) : data).toString();

/** A negative offset counts from the end and takes no length; length 0 reads to the end. */
export async function readRange(path: string, offset: number, length: number): Promise<string> {
  const size = await logSize(path);
  if (length < 0 || (offset < 0 && length !== 0)) throw new LogReadError('bad range');
  const start = offset < 0 ? Math.max(size + offset, 0) : offset;
  return decode(await readBytes(path, start, length === 0 ? size : Math.min(start + length, size)), start);
}

export interface Tail {
  text: string;
  /** Where to carry on. */
  offset: number;
  /** Whether bytes were skipped. */
  overflow: boolean;
}

/** Supervisor's tail: the last `length` bytes if there are any past `offset`, even those that came before it. */
export async function readLastBytes(path: string, offset: number, length: number): Promise<Tail> {
  const size = await logSize(path);
  const overflow = size > offset + length;
  const start = overflow || offset < size ? Math.max(size - length, 0) : size;
  return { text: decode(await readBytes(path, start, size), start), offset: size, overflow };
}

/** Only bytes past `offset`, in whole characters. An offset past the end means the log has started over. */
export async function readNewBytes(path: string, offset: number, length: number): Promise<Tail> {
  if (length <= 0) throw new LogReadError('bad range');
  const size = await logSize(path);
  const wanted = offset < 0 ? Math.max(size + offset, 0) : offset > size ? 0 : offset;
  const start = Math.max(wanted, size - length);
  const data = await readBytes(path, start, size);
  const complete = data.subarray(0, completeLength(data));
  return { text: decode(complete, start), offset: start + complete.length, overflow: start > wanted };
}
