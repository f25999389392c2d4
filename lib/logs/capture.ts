const BEGIN = Buffer.from('<!--XSUPERVISOR:BEGIN-->');
const END = Buffer.from('<!--XSUPERVISOR:END-->');
const NOTHING: Buffer = Buffer.alloc(0);

export interface CaptureHandlers {
  /** Output without the tokens, and whether it stood between them. */
  text(data: Buffer, captured: boolean): void;
  /** The last `maxbytes` of what stood between a pair of tokens. */
  message(data: Buffer): void;
}

export interface SavedCapture {
  readonly held: Buffer;
  readonly message: Buffer | undefined;
}

/** Splits a stream at the tokens of capture mode. It keeps the chunks it is given. */
export class CaptureSplitter {
  #held = NOTHING;
  #message: Buffer[] | undefined;
  #messageBytes = 0;
  readonly #maxbytes: number;
  readonly #handlers: CaptureHandlers;

  constructor(maxbytes: number, handlers: CaptureHandlers) {
    this.#maxbytes = maxbytes;
    this.#handlers = handlers;
  }

  push(chunk: Buffer): void {
    let data = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    for (;;) {
      const token = this.#message ? END : BEGIN;
      const at = data.indexOf(token);
      if (at < 0) {
        const certain = data.length - partialTokenLength(data, token);
        this.#held = data.subarray(certain);
        this.#pass(data.subarray(0, certain));
        return;
      }
      this.#pass(data.subarray(0, at));
      if (this.#message) this.#handlers.message(this.#latest(this.#message));
      this.#message = this.#message ? undefined : [];
      this.#messageBytes = 0;
      data = data.subarray(at + token.length);
    }
  }

  /** At the end of the stream, passes on as text what was held back as the possible start of a token. */
  end(): void {
    this.#pass(this.#held);
    this.#held = NOTHING;
    this.#message = undefined;
  }

  save(): SavedCapture {
    return { held: this.#held, message: this.#message && this.#latest(this.#message) };
  }

  restore({ held, message }: SavedCapture): void {
    this.#held = held;
    this.#message = message && [message];
    this.#messageBytes = message?.length ?? 0;
  }

  #pass(data: Buffer): void {
    if (data.length === 0) return;
    this.#handlers.text(data, this.#message !== undefined);
    if (!this.#message) return;
    this.#message.push(data);
    this.#messageBytes += data.length;
    if (this.#messageBytes <= 2 * this.#maxbytes) return;
    this.#message = [this.#latest(this.#message)];
    this.#messageBytes = this.#maxbytes;
  }

  #latest(parts: Buffer[]): Buffer {
    return Buffer.concat(parts).subarray(-this.#maxbytes);
  }
}

function partialTokenLength(data: Buffer, token: Buffer): number {
  let length = Math.min(token.length - 1, data.length);
  while (length > 0 && token.compare(data, data.length - length, data.length, 0, length) !== 0) length--;
  return length;
}
