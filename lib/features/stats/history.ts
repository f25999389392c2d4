/** Samples at the usual pace cover ten minutes. */
export const HISTORY_LENGTH = 300;

/** The latest values of one quantity. Before its first value it reads as zero, so series of any age line up. */
export class Series {
  readonly #values: Float32Array | Float64Array;
  #count = 0;

  /** Float32Array is too coarse for timestamps, which need Float64Array. */
  constructor(Kind: Float32ArrayConstructor | Float64ArrayConstructor = Float32Array) {
    this.#values = new Kind(HISTORY_LENGTH);
  }

  get length(): number {
    return Math.min(this.#count, HISTORY_LENGTH);
  }

  push(value: number): void {
    this.#values[this.#count++ % HISTORY_LENGTH] = value;
  }

  /** Oldest first, rounded to a tenth. */
  last(count: number): number[] {
    return Array.from({ length: count }, (_, index) =>
      tenths(this.#values[(this.#count - count + index) % HISTORY_LENGTH] ?? 0),
    );
  }
}

export const tenths = (value: number): number => Math.round(value * 10) / 10;
