const NEWLINE = 0x0a;

/** A line longer than this is passed on in pieces, each a line of its own. */
export const LONGEST_LINE = 64 * 1024;

/** Turns a stream into whole lines that each start with a prefix, so that streams can share a target. */
export class LinePrefixer {
  /** The unfinished last line. */
  partial = '';
  readonly #prefix: () => string;

  constructor(prefix: () => string) {
    this.#prefix = prefix;
  }

  push(chunk: Buffer): Buffer {
    const end = chunk.lastIndexOf(NEWLINE) + 1;
    // Latin-1 maps bytes to characters one to one, so nothing is decoded.
    let lines = end === 0 ? '' : this.partial + chunk.toString('latin1', 0, end);
    this.partial = (end === 0 ? this.partial : '') + chunk.toString('latin1', end);
    if (this.partial.length >= LONGEST_LINE) lines += this.#takePartial();
    return this.#prefixed(lines);
  }

  /** The unfinished last line, finished. */
  end(): Buffer {
    return this.#prefixed(this.#takePartial());
  }

  #takePartial(): string {
    const line = this.partial && `${this.partial}\n`;
    this.partial = '';
    return line;
  }

  #prefixed(lines: string): Buffer {
    if (lines === '') return Buffer.alloc(0);
    const prefix = Buffer.from(this.#prefix()).toString('latin1');
    return Buffer.from(`${prefix}${lines.slice(0, -1).split('\n').join(`\n${prefix}`)}\n`, 'latin1');
  }
}
