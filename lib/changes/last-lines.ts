import { maskFreeText, secretValues } from '../config/print';
import { AnsiStripper } from '../logs/strip-ansi';
import type { Cancel } from '../os/clock';
import type { ManagedProcess } from '../process/managed-process';

const BYTES_KEPT = 4096;
const LINES_KEPT = 10;

/** The end of what a process prints on both channels from now on, wherever that is logged. */
export class LastLines {
  #tail = Buffer.alloc(0);
  readonly #untaps: Cancel[];
  readonly #environment: ReadonlyMap<string, string>;

  constructor({ child: { stdout, stderr }, settings }: ManagedProcess) {
    this.#environment = settings.environment;
    const keep = (chunk: Buffer) => {
      this.#tail = Buffer.concat([this.#tail, chunk.subarray(-BYTES_KEPT)]).subarray(-BYTES_KEPT);
    };
    this.#untaps = [stdout.tap(keep), stderr.tap(keep)];
  }

  /** Secrets are masked, since a read-only user sees these even of a program that has no log. */
  get lines(): string[] {
    const text = maskFreeText(new AnsiStripper().push(this.#tail).toString(), secretValues(this.#environment));
    const lines = text.split(/[\r\n]+/).filter((line) => line.trim() !== '');
    // The first may have been cut.
    return lines.slice(this.#tail.length === BYTES_KEPT && lines.length > 1 ? 1 : 0).slice(-LINES_KEPT);
  }

  close(): void {
    for (const untap of this.#untaps) untap();
  }
}
