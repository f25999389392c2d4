import type { Choice } from './states';

/** Two members for each group that a back-reference names: where it was opened, if it is open, and its text. */
export type Captures = readonly (number | string | undefined)[];

/** A choice, as a search comes to it. */
export interface Visit {
  readonly choice: Choice;
  readonly at: number;
  readonly isRoundEmpty: boolean;
  readonly captures: Captures;
}

/** The steps that searching may still take. */
export interface Budget {
  steps: number;
}

export const [UNTRIED, FAILS, SUCCEEDS] = [0, 1, 2];
const MOST_BYTES = 32 * 1024 ** 2;
const ROW_OVERHEAD_BYTES = 256;

/** The outcomes of one choice with these captures. Each takes two bits, and each place in the text has two. */
interface Row {
  readonly bits: Uint8Array;
  captures: Captures;
}

const shiftOf = ({ at, isRoundEmpty }: Visit) => 4 * (at & 1) + (isRoundEmpty ? 2 : 0);

/** What has come of each choice at each place in one text. Past MOST_BYTES, further choices are not remembered. */
export class Outcomes {
  bytes = 0;
  readonly #rows: (Row | undefined)[] = [];
  readonly #rowBytes: number;

  constructor(textLength: number) {
    this.#rowBytes = (textLength >> 1) + 1;
  }

  /** An untried choice counts as failing from now on, unless `set` says otherwise. */
  visit(visit: Visit, budget: Budget): number {
    const row = (this.#rows[visit.choice.id] ??= this.#newRow(visit.captures, budget));
    if (!row) return UNTRIED;
    if (row.captures !== visit.captures) {
      budget.steps -= visit.captures.length + (this.#rowBytes >> 8);
      if (visit.captures.some((value, index) => value !== row.captures[index])) row.bits.fill(UNTRIED);
      row.captures = visit.captures;
    }
    const [byte, shift] = [row.bits[visit.at >> 1] ?? 0, shiftOf(visit)];
    const outcome = (byte >> shift) & 3;
    if (outcome === UNTRIED) row.bits[visit.at >> 1] = byte | (FAILS << shift);
    return outcome;
  }

  set(visit: Visit, outcome: number): void {
    const [bits, index, shift] = [this.#rows[visit.choice.id]?.bits, visit.at >> 1, shiftOf(visit)];
    if (bits) bits[index] = ((bits[index] ?? 0) & ~(3 << shift)) | (outcome << shift);
  }

  #newRow(captures: Captures, budget: Budget): Row | undefined {
    if (this.bytes >= MOST_BYTES) return undefined;
    this.bytes += this.#rowBytes + ROW_OVERHEAD_BYTES;
    budget.steps -= this.#rowBytes >> 4;
    return { bits: new Uint8Array(this.#rowBytes), captures };
  }
}
