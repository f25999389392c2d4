import { closeSync } from 'node:fs';
import type { Cancel } from '../../os/clock';
import { WOULD_BLOCK } from '../../os/descriptors';
import { discard, moveToFile, peek } from '../../os/fifos';
import { watchDescriptor } from '../../os/poller';
import { MAX_LEFTOVER_BYTES, type ChunkHandler, type OutputReader } from '../../process/output-pipe';

/** Leaves output in the pipe until it is in the log, so that the daemon can be killed at any moment. */
export class PeekingPipe implements OutputReader {
  #unwatch: Cancel | undefined;
  #paused = true;
  #ended = false;
  /** The chunk that has been passed on, and how much of it is still in the pipe. */
  #current: { left: number } | undefined;
  readonly #onChunk: ChunkHandler;

  constructor(
    readonly fd: number,
    onChunk: ChunkHandler,
  ) {
    this.#onChunk = onChunk;
  }

  resume(): void {
    this.#paused = false;
    this.#updateWatch();
  }

  pause(): void {
    this.#paused = true;
    this.#updateWatch();
  }

  /** The pipe is about to be closed, so what is left is read into memory instead of being left there until logged. */
  drain(): void {
    this.#consume();
    for (let total = 0, count = 1; count > 0 && total < MAX_LEFTOVER_BYTES; total += count) {
      count = this.#peek();
      this.#consume();
    }
  }

  close(): void {
    this.#ended = true;
    this.#consume();
    closeSync(this.fd);
  }

  #peek(): number {
    const chunk = peek(this.fd);
    if (typeof chunk === 'number') {
      this.#ended ||= chunk !== WOULD_BLOCK;
    } else {
      const current = (this.#current = { left: chunk.length });
      const release = () => {
        if (this.#current === current) this.#consume();
      };
      this.#onChunk(chunk, release, (file) => {
        const moved = this.#current === current ? moveToFile(this.fd, file, current.left) : 0;
        current.left -= moved;
        return moved;
      });
    }
    this.#updateWatch();
    return typeof chunk === 'number' ? 0 : chunk.length;
  }

  #consume(): void {
    discard(this.fd, this.#current?.left ?? 0);
    this.#current = undefined;
    this.#updateWatch();
  }

  #updateWatch(): void {
    if (this.#paused || this.#ended || this.#current) {
      this.#unwatch?.();
      this.#unwatch = undefined;
    } else {
      this.#unwatch ??= watchDescriptor(this.fd, 'readable', () => this.#peek());
    }
  }
}
