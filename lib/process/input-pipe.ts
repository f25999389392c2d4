import { closeSync } from 'node:fs';
import type { Cancel } from '../os/clock';
import { WOULD_BLOCK, writeSome } from '../os/descriptors';
import { watchDescriptor } from '../os/poller';

export const MAX_UNREAD_INPUT_BYTES = 16 * 1024 * 1024;

/** Our end of a child's stdin. */
export class InputPipe {
  #queue: Buffer[] = [];
  #queuedBytes = 0;
  #unwatch: Cancel | undefined;
  #broken = false;

  constructor(readonly fd: number) {}

  /** What the pipe has no room for is kept, up to a limit. */
  write(data: Buffer): 'accepted' | 'closed' | 'full' {
    if (this.#queuedBytes >= MAX_UNREAD_INPUT_BYTES) return 'full';
    if (!this.#broken && data.length > 0) {
      this.#queue.push(data);
      this.#queuedBytes += data.length;
      if (!this.#unwatch) this.#sendQueued();
    }
    return this.#broken ? 'closed' : 'accepted';
  }

  get unsent(): Buffer {
    return Buffer.concat(this.#queue);
  }

  close(): void {
    this.#unwatch?.();
    closeSync(this.fd);
  }

  #sendQueued(): void {
    for (let data = this.#queue[0]; data; data = this.#queue[0]) {
      const count = writeSome(this.fd, data);
      if (count === WOULD_BLOCK) {
        this.#unwatch ??= watchDescriptor(this.fd, 'writable', () => this.#sendQueued());
        return;
      }
      if (count < 0) {
        [this.#broken, this.#queue, this.#queuedBytes] = [true, [], 0];
        break;
      }
      this.#queuedBytes -= count;
      if (count < data.length) this.#queue[0] = data.subarray(count);
      else this.#queue.shift();
    }
    this.#unwatch?.();
    this.#unwatch = undefined;
  }
}
