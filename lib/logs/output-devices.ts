import { closeSync, constants, type Stats } from 'node:fs';
import { openSync } from '../os/fs';
import { WOULD_BLOCK, wouldWriteBlock, writeSome } from '../os/descriptors';
import type { OutputDevice } from './stream-target';

const { O_RDWR, O_WRONLY, O_NONBLOCK, O_NOCTTY } = constants;

/** A pipe or socket that polls as writable takes this much without blocking. */
const PIPE_BUF = 4096;
const TERMINAL_PIECE = 64;

function ownedDevice(fd: number): OutputDevice {
  return { fd, send: (data) => writeSome(fd, data), close: () => closeSync(fd) };
}

/** A FIFO is opened for reading too, so that it needs no reader yet and outlasts one that leaves. */
export function openDevice(path: string, stats: Stats): OutputDevice {
  return ownedDevice(openSync(path, (stats.isFIFO() ? O_RDWR : O_WRONLY) | O_NONBLOCK | O_NOCTTY));
}

/** Others share this descriptor's flags, so it cannot be made non-blocking; and we may not be allowed to reopen it. */
export function inheritedDevice(fd: number, stats: Stats): OutputDevice {
  if (stats.isCharacterDevice()) {
    try {
      // A terminal that polls as writable promises no amount of room.
      return openDevice(`/proc/self/fd/${fd}`, stats);
    } catch {
      // Then we write in pieces so small that they are unlikely to block.
    }
  }
  const piece = stats.isCharacterDevice() ? TERMINAL_PIECE : PIPE_BUF;
  return {
    fd,
    send: (data) => (wouldWriteBlock(fd) ? WOULD_BLOCK : writeSome(fd, data.subarray(0, piece))),
    close: () => undefined,
  };
}
