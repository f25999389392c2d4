const READY = 'READY\n';
const RESULT_LINE = /^RESULT +(\d+)\s*$/;
const LONGEST_RESULT_LINE = 128;

export const MAX_RESULT_BYTES = 32 * 1024 * 1024;

export type ListenerState = 'ACKNOWLEDGED' | 'READY' | 'BUSY' | 'UNKNOWN';

export interface ProtocolHandlers {
  ready(): void;
  result(body: Buffer): void;
  /** The listener broke the protocol, and stays UNKNOWN until it restarts. `detail` may say how. */
  violation(detail: string | undefined, from: ListenerState): void;
}

export interface SavedProtocol {
  readonly state: ListenerState;
  readonly partial: string;
  readonly result: { body: string; missing: number } | undefined;
}

/** Reads what one run of an event listener says on its stdout, in chunks of any size. */
export class ListenerProtocol {
  state: ListenerState = 'ACKNOWLEDGED';
  /** The start of a token or of a result line. */
  #partial = '';
  #result: SavedProtocol['result'];
  readonly #handlers: ProtocolHandlers;

  constructor(handlers: ProtocolHandlers) {
    this.#handlers = handlers;
  }

  /** Copies what it needs, so the caller may reuse the chunk. */
  push(chunk: Buffer): void {
    // Latin-1 maps bytes to characters one to one, and short strings cost far less than Buffers.
    let data = this.#partial + chunk.toString('latin1');
    while (data.length > 0) {
      const used = this.#consume(data);
      if (used === 0) break;
      data = data.slice(used);
    }
    this.#partial = data;
  }

  save(): SavedProtocol {
    return { state: this.state, partial: this.#partial, result: this.#result };
  }

  restore({ state, partial, result }: SavedProtocol): void {
    [this.state, this.#partial, this.#result] = [state, partial, result];
  }

  /** Returns how many bytes it used: 0 if it needs more. */
  #consume(data: string): number {
    switch (this.state) {
      case 'ACKNOWLEDGED':
        return this.#readReady(data);
      case 'BUSY':
        return this.#result ? this.#readResult(this.#result, data) : this.#readResultLine(data);
      case 'READY':
        return this.#violate(data, undefined);
      case 'UNKNOWN':
        return data.length;
    }
  }

  #readReady(data: string): number {
    const length = Math.min(data.length, READY.length);
    if (!READY.startsWith(data.slice(0, length))) return this.#violate(data, undefined);
    if (length < READY.length) return 0;
    this.state = 'READY';
    this.#handlers.ready();
    return length;
  }

  #readResultLine(data: string): number {
    const head = data.slice(0, LONGEST_RESULT_LINE);
    const end = head.indexOf('\n');
    if (end < 0 && head.length < LONGEST_RESULT_LINE) return 0;
    const length = end < 0 ? NaN : Number(RESULT_LINE.exec(head.slice(0, end))?.[1]);
    if (Number.isNaN(length)) {
      const line = Buffer.from(end < 0 ? head : head.slice(0, end), 'latin1').toString();
      return this.#violate(data, `bad result line: '${line}'`);
    }
    if (length > MAX_RESULT_BYTES) return this.#violate(data, `a result may have at most ${MAX_RESULT_BYTES} bytes`);
    this.#result = { body: '', missing: length };
    return end + 1 + this.#readResult(this.#result, data.slice(end + 1));
  }

  #readResult(result: { body: string; missing: number }, data: string): number {
    const part = data.slice(0, result.missing);
    result.missing -= part.length;
    result.body += part;
    if (result.missing === 0) {
      this.#result = undefined;
      this.state = 'ACKNOWLEDGED';
      this.#handlers.result(Buffer.from(result.body, 'latin1'));
    }
    return part.length;
  }

  #violate(data: string, detail: string | undefined): number {
    const from = this.state;
    this.state = 'UNKNOWN';
    this.#handlers.violation(detail, from);
    return data.length;
  }
}
