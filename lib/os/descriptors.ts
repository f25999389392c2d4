import { closeSync } from 'node:fs';
import { checked, checkedValue, ERRNO } from './errors';
import { openSync } from './fs';
import { native } from './native';

/** What `readSome` and `writeSome` return when the call would have to wait. Other failures are negative too. */
export const WOULD_BLOCK = -ERRNO.EAGAIN;

/** The end that we keep never blocks; the child's end does, as programs expect. */
export function createPipe(kept: 'read' | 'write'): { ours: number; theirs: number } {
  const [read, write] = checkedValue(native().pipe(), 'pipe');
  const ends = kept === 'read' ? { ours: read, theirs: write } : { ours: write, theirs: read };
  native().setNonBlocking(ends.ours);
  return ends;
}

/** It holds for every process that shares the open file. */
export function setBlocking(fd: number): void {
  checked(native().setBlocking(fd), 'fcntl');
}

export function readSome(fd: number, into: Buffer): number {
  return native().read(fd, into);
}

export function writeSome(fd: number, data: Buffer): number {
  return native().write(fd, data);
}

export function wouldWriteBlock(fd: number): boolean {
  return native().wouldWriteBlock(fd) === 1;
}

/** False if the kernel refuses, as it does past the user's pipe quota. */
export function resizePipe(fd: number, bytes: number): boolean {
  return native().setPipeSize(fd, bytes) >= 0;
}

/** False if another process has the lock. */
export function tryLock(fd: number): boolean {
  const result = native().tryLock(fd);
  return result !== WOULD_BLOCK && checked(result, 'flock') === 0;
}

export function detachStandardStreams(): void {
  const devNull = openSync('/dev/null', 'r+');
  for (const fd of [0, 1, 2]) checked(native().dup2(devNull, fd), 'dup2');
  closeSync(devNull);
}
