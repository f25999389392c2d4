import { AnsiStripper } from '../logs/strip-ansi';
import type { Cancel } from '../os/clock';
import type { Child } from '../process/child';

const BYTES_KEPT = 4096;
const LINES_KEPT = 10;

/** The end of what a process prints on both channels from now on, wherever that is logged. */
export class LastLines {
  #tail = Buffer.alloc(0);
  readonly #untaps: Cancel[];

  constructor({ stdout, stderr }: Child) {
    const keep = (chunk: Buffer) => {
      this.#tail = Buffer.concat([this.#tail, chunk.subarray(-BYTES_KEPT)]).subarray(-BYTES_KEPT);
    };
    this.#untaps = [stdout.tap(keep), stderr.tap(keep)];
  }

  get lines(): string[] {
    const text = new AnsiStripper().push(this.#tail).toString();
    const lines = text.split(/[\r\n]+/).filter((line) => line.trim() !== '');
    // The first may have been cut.
    return lines.slice(this.#tail.length === BYTES_KEPT && lines.length > 1 ? 1 : 0).slice(-LINES_KEPT);
  }

  close(): void {
    for (const untap of this.#untaps) untap();
  }
}
