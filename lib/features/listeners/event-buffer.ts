/** We start programs far faster than a listener boots, so Supervisor's default of 10 would lose events. */
const DEFAULT_BUFFER_EVENTS = 10_000;
const DEFAULT_BUFFER_BYTES = 32 * 1024 * 1024;

export interface PendingEvent {
  readonly name: string;
  readonly serial: number;
  readonly poolSerial: number;
  readonly payload: Buffer;
  /** What the header gives as `len`. */
  readonly length: number;
}

/** A queue that makes room by dropping its oldest events. */
export class EventBuffer {
  #events: (PendingEvent | undefined)[] = [];
  /** Array.shift would take time in proportion to a long queue. */
  #head = 0;
  #bytes = 0;
  readonly #maxEvents: number;
  readonly #maxBytes: number;
  readonly #onDropped: (event: PendingEvent) => void;

  /** An explicit size is honoured however large the events are. */
  constructor(size: number | undefined, onDropped: (event: PendingEvent) => void) {
    this.#onDropped = onDropped;
    this.#maxEvents = size ?? DEFAULT_BUFFER_EVENTS;
    this.#maxBytes = size === undefined ? DEFAULT_BUFFER_BYTES : Infinity;
  }

  get length(): number {
    return this.#events.length - this.#head;
  }

  /** Oldest first. */
  get events(): PendingEvent[] {
    return this.#events.filter((event) => event !== undefined);
  }

  append(event: PendingEvent): void {
    this.#makeRoomFor(event);
    this.#events.push(event);
  }

  /** For an event that a listener did not deal with. */
  putBack(event: PendingEvent): void {
    this.#makeRoomFor(event);
    if (this.#head > 0) this.#events[--this.#head] = event;
    else this.#events.unshift(event);
  }

  take(): PendingEvent | undefined {
    const event = this.#events[this.#head];
    if (!event) return undefined;
    this.#events[this.#head++] = undefined;
    this.#bytes -= event.payload.length;
    if (this.#head > this.length) [this.#events, this.#head] = [this.#events.slice(this.#head), 0];
    return event;
  }

  #makeRoomFor({ payload }: PendingEvent): void {
    this.#bytes += payload.length;
    while (this.length >= this.#maxEvents || this.#bytes > this.#maxBytes) {
      const oldest = this.take();
      if (!oldest) return;
      this.#onDropped(oldest);
    }
  }
}
