import { constants } from 'node:fs';
import { checked, checkedValue } from './errors';
import { openSync, rmSync } from './fs';
import { cString, native } from './native';

const { O_RDONLY, O_WRONLY, O_RDWR, O_NONBLOCK } = constants;
const FLAGS = { read: O_RDONLY | O_NONBLOCK, write: O_WRONLY | O_NONBLOCK, both: O_RDWR };

const block = Buffer.allocUnsafeSlow(64 * 1024);
let peekPipe: [read: number, write: number] | undefined;

/** Makes a new FIFO at the path, so that a process that still has the old one open is not connected to it. */
export function replaceFifo(path: string): void {
  rmSync(path, { force: true });
  checked(native().makeFifo(cString(path)), 'mkfifo');
}

/** `both` is for a program: it blocks, and never finds the other end closed. */
export function openFifo(path: string, use: keyof typeof FLAGS): number {
  return openSync(path, FLAGS[use]);
}

/** Copies the first bytes of a pipe without removing them. If there are none, gives 0 or a negated errno. */
export function peek(fd: number): Buffer | number {
  const [read, write] = (peekPipe ??= checkedValue(native().pipe(), 'pipe'));
  const count = native().tee(fd, write, block.length);
  return count <= 0 ? count : Buffer.from(block.subarray(0, native().read(read, block)));
}

/** Removes bytes from the pipe. `count` must not exceed what `peek` returned. */
export function discard(fd: number, count: number): void {
  if (count > 0) native().read(fd, block.subarray(0, count));
}

/** One system call takes bytes out of the pipe and puts them in the file. Returns how many, which may be none. */
export function moveToFile(fd: number, file: number, count: number): number {
  return Math.max(native().spliceToEnd(fd, file, count), 0);
}
