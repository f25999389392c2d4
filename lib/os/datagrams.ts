import { checked } from './errors';
import { cString, native } from './native';

const LONGEST_DATAGRAM = 64 * 1024;

export interface Sender {
  /** As the kernel vouches for it. It is 0 for a process that we cannot see. */
  readonly pid: number;
  readonly uid: number;
}

let buffer: Buffer | undefined;

/** A non-blocking socket at the abstract address `@name`. */
export function bindDatagrams(address: string): number {
  return checked(native().bindDatagrams(cString(address)), 'bind');
}

/** Undefined if none is waiting. One that is too long has no text. Descriptors that came with it are closed. */
export function receiveDatagram(fd: number): { text: string | undefined; sender: Sender } | undefined {
  buffer ??= Buffer.allocUnsafe(LONGEST_DATAGRAM);
  const result = native().receiveDatagram(fd, buffer);
  if (typeof result === 'number') return undefined;
  const [length, pid, uid] = result;
  return { text: length > buffer.length ? undefined : buffer.toString('utf8', 0, length), sender: { pid, uid } };
}
