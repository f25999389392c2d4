import { closeSync } from 'node:fs';
import type { Move } from '../logs/target';
import type { Cancel } from '../os/clock';
import { readSome, resizePipe, WOULD_BLOCK } from '../os/descriptors';
import { watchDescriptor } from '../os/poller';
import { BLOCK_BYTES, returnBlock, takeBlock } from './read-blocks';

const DEFAULT_PIPE_BYTES = 64 * 1024;
/** Less than this is copied out, so that it does not tie up a block. */
const SMALL_CHUNK_BYTES = 16 * 1024;
/** Pipes count against a quota of 64 MB per user, past which new ones get 8 KB. */
const MAX_ENLARGED_PIPES = 16;
/** The most a program can have left in its pipe; beyond that it is a descendant that still writes. */
export const MAX_LEFTOVER_BYTES = 1024 * 1024;

let enlargedPipes = 0;

/** The chunk is valid until `release` is called, if there is one, and for good otherwise. */
export type ChunkHandler = (chunk: Buffer, release: (() => void) | undefined, move?: Move) => void;

export type OutputReader = Pick<OutputPipe, 'fd' | 'resume' | 'pause' | 'drain' | 'close'>;
export type OutputReaderClass = new (fd: number, onChunk: ChunkHandler) => OutputReader;

/** Our end of a child's stdout or stderr. It has no stream object and, while idle, no buffer. */
export class OutputPipe {
  #unwatch: Cancel | undefined;
  #size: 'default' | 'enlarged' | 'fixed' = 'default';
  #ended = false;
  readonly #onChunk: ChunkHandler;

  constructor(
    readonly fd: number,
    onChunk: ChunkHandler,
  ) {
    this.#onChunk = onChunk;
  }

  resume(): void {
    if (!this.#ended) this.#unwatch ??= watchDescriptor(this.fd, 'readable', () => this.#read());
  }

  /** The program blocks once the pipe is full. */
  pause(): void {
    this.#unwatch?.();
    this.#unwatch = undefined;
  }

  /** Takes what is there, even while paused. */
  drain(): void {
    for (let total = 0, count = 1; count > 0 && total < MAX_LEFTOVER_BYTES; total += count) count = this.#read();
  }

  close(): void {
    this.pause();
    this.#ended = true;
    if (this.#size === 'enlarged') enlargedPipes--;
    closeSync(this.fd);
  }

  #read(): number {
    if (this.#ended) return 0;
    const block = takeBlock();
    const count = readSome(this.fd, block);
    if (count >= SMALL_CHUNK_BYTES) {
      if (count > DEFAULT_PIPE_BYTES / 2) this.#enlarge();
      this.#onChunk(block.subarray(0, count), () => returnBlock(block));
      return count;
    }
    returnBlock(block);
    if (count > 0) {
      const copy = Buffer.allocUnsafe(count);
      block.copy(copy, 0, 0, count);
      this.#onChunk(copy, undefined);
    } else if (count !== WOULD_BLOCK) {
      this.pause();
      this.#ended = true;
    }
    return count;
  }

  #enlarge(): void {
    if (this.#size !== 'default' || enlargedPipes >= MAX_ENLARGED_PIPES) return;
    this.#size = resizePipe(this.fd, BLOCK_BYTES) ? 'enlarged' : 'fixed';
    if (this.#size === 'enlarged') enlargedPipes++;
  }
}
