import type { ColorMode } from '../../lib/config/settings';
import { errorCode } from '../../lib/os/errors';
import type { Colour } from './action';
import { EXIT } from './failures';

const COLOUR_CODES: Record<Colour, number> = { red: 31, green: 32, yellow: 33, dim: 2 };
const ERASE_LINE = '\r\x1b[K';
const SPINNER = '|/-\\';
const FRAME_MILLISECONDS = 125;
const QUIET_FRAMES = 2;

/**
 * Standard output. When its reader goes away the text is dropped but the action goes on, so that
 * `restart all | head -1` does not leave everything stopped.
 */
export class Printer {
  /** `plain` has no control codes at all, where `never` still shows progress and edits lines. */
  style: ColorMode | 'plain' = 'plain';
  readonly #isTerminal: boolean;
  #closed = false;
  #progressShown = false;
  onClosed: (() => void) | undefined;
  readonly #stream: NodeJS.WriteStream;

  constructor(stream: NodeJS.WriteStream) {
    this.#stream = stream;
    this.#isTerminal = stream.isTTY && process.env.TERM !== 'dumb';
    stream.on('error', (error: Error) => {
      if (!this.#closed && errorCode(error) !== 'EPIPE') {
        process.stderr.write(`Error: cannot write the output: ${error.message}\n`);
        process.exitCode = EXIT.failed;
      }
      this.#closed = true;
      this.onClosed?.();
    });
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  print(line: string): void {
    void this.write(`${line}\n`);
  }

  write(text: string): Promise<void> {
    this.#eraseProgress();
    return new Promise((resolve) => (this.#closed ? resolve() : this.#stream.write(text, () => resolve())));
  }

  paint(colour: Colour, text: string): string {
    const suitsTerminal = this.style === 'auto' && this.#isTerminal && !process.env.NO_COLOR;
    return this.style === 'always' || suitsTerminal ? `\x1b[${COLOUR_CODES[colour]}m${text}\x1b[0m` : text;
  }

  async progress<T>(label: string, work: Promise<T>): Promise<T> {
    if (!this.#isTerminal || this.style === 'plain') return work;
    const began = performance.now();
    let frame = 0;
    const timer = setInterval(() => {
      if (++frame <= QUIET_FRAMES) return;
      const seconds = Math.floor((performance.now() - began) / 1000);
      const line = `${SPINNER.charAt(frame % SPINNER.length)} ${label} (${seconds}s)`;
      // A line that wraps could not be erased.
      this.#stream.write(ERASE_LINE + line.slice(0, (this.#stream.columns || 80) - 1));
      this.#progressShown = true;
    }, FRAME_MILLISECONDS);
    try {
      return await work;
    } finally {
      clearInterval(timer);
      this.#eraseProgress();
    }
  }

  #eraseProgress(): void {
    if (this.#progressShown) this.#stream.write(ERASE_LINE);
    this.#progressShown = false;
  }
}
