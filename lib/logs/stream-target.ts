import { after, type Cancel } from '../os/clock';
import { WOULD_BLOCK } from '../os/descriptors';
import { errnoName } from '../os/errors';
import { watchDescriptor } from '../os/poller';
import type { LogTarget, QueuedChunk } from './target';
import type { LogFailureReporter } from './failure-reporter';

const STALL_MILLISECONDS = 5000;

/** A pipe, terminal, socket or device. */
export interface OutputDevice {
  /** What to watch after `send` gave WOULD_BLOCK. */
  readonly fd: number;
  /** The number of bytes taken, or a negated errno. Never blocks. */
  send(data: Buffer): number;
  close(): void;
}

/** Writes to something that a reader can stall. It is never rotated, reopened or emptied. */
export class StreamTarget implements LogTarget {
  readonly isFile = false;
  #queue: QueuedChunk[] = [];
  #stopWaiting: Cancel | undefined;
  readonly #failureReporter: LogFailureReporter;

  constructor(
    readonly device: OutputDevice,
    failureReporter: LogFailureReporter,
  ) {
    this.#failureReporter = failureReporter;
  }

  write(chunk: Buffer, done: () => void): void {
    if (this.#queue.push({ chunk, done }) === 1) this.#sendQueued();
  }

  flush(): Promise<void> {
    return new Promise((resolve) => this.write(Buffer.alloc(0), resolve));
  }

  reopen = (): Promise<void> => Promise.resolve();

  clear = (): Promise<void> => Promise.resolve();

  close(): void {
    this.#stopWaiting?.();
    this.device.close();
  }

  #sendQueued(): void {
    this.#stopWaiting?.();
    this.#stopWaiting = undefined;
    let finished = 0;
    for (const entry of this.#queue) {
      if (!this.#send(entry)) break;
      finished++;
    }
    const sent = this.#queue.splice(0, finished);
    if (this.#queue.length > 0) this.#waitForRoom();
    for (const { done } of sent) done();
  }

  /** False if part of the chunk has to wait. */
  #send(entry: QueuedChunk): boolean {
    while (entry.chunk.length > 0) {
      const result = this.device.send(entry.chunk);
      if (result === WOULD_BLOCK) return false;
      if (result < 0) {
        this.#failureReporter.failed(`cannot write (${errnoName(-result)})`, entry.chunk.length);
        break;
      }
      entry.chunk = entry.chunk.subarray(result);
      this.#failureReporter.wrote();
    }
    return true;
  }

  #waitForRoom(): void {
    const unwatch = watchDescriptor(this.device.fd, 'writable', () => this.#sendQueued());
    const cancelWarning = after(STALL_MILLISECONDS, () => {
      this.#failureReporter.failed('nothing is reading it, so the programs that write to it have to wait');
    });
    this.#stopWaiting = () => {
      unwatch();
      cancelWarning();
    };
  }
}
