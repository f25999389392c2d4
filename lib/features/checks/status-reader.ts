const STATUS_LINE = /^HTTP\/\d(?:\.\d)?[ \t]+(\d{3})(?!\d)/i;
const LONGEST_HEAD = 1024 ** 2;
/** Enough of a line to find the status in it. */
const KEPT_CHARACTERS = 100;

/** Finds the status of an HTTP reply. Like curl, and unlike Node's parser, it does not mind what the headers are like. */
export class StatusReader {
  #line = '';
  #status: number | undefined;
  #bytes = 0;

  /** The final status, once its headers have ended. Throws if this is no HTTP reply. */
  push(chunk: Buffer): number | undefined {
    const lines = (this.#line + chunk.toString('latin1')).split('\n');
    this.#line = lines.pop()?.slice(0, KEPT_CHARACTERS) ?? '';
    for (const line of lines) {
      if (line === '' || line === '\r') {
        if (this.#isFinal) return this.#status;
        this.#status = undefined;
      } else if (this.#status === undefined) {
        this.#status = Number(STATUS_LINE.exec(line)?.[1]);
        if (Number.isNaN(this.#status)) throw new Error('the reply is not HTTP');
      }
    }
    this.#bytes += chunk.length;
    if (this.#bytes > LONGEST_HEAD) throw new Error('the headers of the reply are longer than 1 MB');
    return undefined;
  }

  /** For a server that closes the connection instead of ending its headers. */
  end(): number {
    if (this.#status === undefined || !this.#isFinal) throw new Error('the connection was closed without a reply');
    return this.#status;
  }

  /** Any number of 1xx replies may come first. */
  get #isFinal(): boolean {
    return (this.#status ?? 0) >= 200;
  }
}
