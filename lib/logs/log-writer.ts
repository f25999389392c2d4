import type { LogTarget, Move, Rotation } from './target';
import type { LogFailureReporter } from './failure-reporter';

/** Past this much unwritten data, a target's writers are asked to wait. */
const CONGESTED_BYTES = 1280 * 1024;
/** Past this much of its own, a writer that cannot wait (a dead program, the activity log) loses data. */
const OVERFLOW_BYTES = 4 * 1024 * 1024;
/** What keeping a chunk costs besides its bytes. */
const CHUNK_OVERHEAD = 128;

/** A target and what its writers share. */
export interface SharedTarget {
  readonly target: LogTarget;
  readonly failureReporter: LogFailureReporter;
  backlog: number;
}

/** One stream's use of a target. */
export class LogWriter {
  #backlog = 0;
  /** Called each time a chunk is done, until cleared. */
  onProgress: (() => void) | undefined;
  readonly #shared: SharedTarget;

  constructor(
    shared: SharedTarget,
    readonly rotation: Rotation,
    /** Releases the target once everything written has been flushed. */
    readonly close: () => void,
  ) {
    this.#shared = shared;
  }

  get target(): LogTarget {
    return this.#shared.target;
  }

  /** Every writer may have one chunk waiting, so one that floods a shared target cannot starve the others. */
  get congested(): boolean {
    return this.#backlog > 0 && this.#shared.backlog >= CONGESTED_BYTES;
  }

  /** For readers of the file: resolves once it holds what was written. For a pipe or terminal, resolves at once. */
  async settled(): Promise<void> {
    if (this.#shared.backlog > 0 && this.target.isFile) await this.target.flush();
  }

  /** The chunk must stay unchanged until `done`. */
  write(chunk: Buffer, done?: () => void, move?: Move): void {
    if (chunk.length === 0) return done?.();
    if (this.#backlog > OVERFLOW_BYTES) {
      this.#shared.failureReporter.failed('it is too far behind', chunk.length);
      done?.();
      return;
    }
    // Such a chunk is a view of the reader's buffer, and keeps all of that buffer in use until `done`.
    const cost = (done && !move ? chunk.buffer.byteLength : chunk.length) + CHUNK_OVERHEAD;
    this.#backlog += cost;
    this.#shared.backlog += cost;
    const written = () => {
      this.#backlog -= cost;
      this.#shared.backlog -= cost;
      done?.();
      this.onProgress?.();
    };
    this.#shared.target.write(chunk, written, move);
  }
}
