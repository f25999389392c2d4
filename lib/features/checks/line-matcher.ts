import { StringDecoder } from 'node:string_decoder';
import type { Pattern } from '../patterns/pattern';

const LONGEST_LINE = 8192;
/** A few milliseconds' worth. */
const STEPS_PER_TURN = 200_000;
/** What a line may take beyond its share by length. */
const STEPS_PER_LINE = 20_000_000;

/** Colours and other controls; titles and links; choices of character set. One at the very end may be unfinished. */
// eslint-disable-next-line no-control-regex
const ESCAPE_SEQUENCE = /\x1b(?:\[[ -?]*(?:[@-~]|$)|\][^\x07\x1b\n]*(?:\x07|\x1b\\|\x1b?$)|[ -/]*(?:[0-~]|$))/g;
/** The ways in which a pattern can spell a colour code. */
// eslint-disable-next-line no-control-regex
const NAMES_A_CODE = /\x1b|\\(?:x1b|u001b|0?33|\[[\d;]+m)/i;

/** Looks for a pattern in the lines of a stream, the unfinished last one included, as a terminal would show them. */
export class LineMatcher {
  readonly #pattern: Pattern;
  readonly #wantsCodes: boolean;
  readonly #decoder = new StringDecoder();
  #unfinished = '';
  /** Yet to be searched, the next one last. */
  #lines: string[] = [];

  constructor(pattern: Pattern) {
    this.#pattern = pattern;
    this.#wantsCodes = NAMES_A_CODE.test(pattern.source);
  }

  push(chunk: Buffer): void {
    const raw = this.#unfinished + this.#decoder.write(chunk);
    this.#unfinished = raw.slice(Math.max(raw.lastIndexOf('\n') + 1, raw.length - LONGEST_LINE));
    const plain = raw.replace(ESCAPE_SEQUENCE, '');
    this.#add(plain);
    if (this.#wantsCodes && plain !== raw) this.#add(raw);
  }

  /** Searches for one turn of the event loop. Throws TooMuchWork if a single line takes too long. */
  search(): 'match' | 'no match' | 'more to search' {
    for (let taken = 0; taken < STEPS_PER_TURN;) {
      const line = this.#lines.pop();
      if (line === undefined) return 'no match';
      const steps = STEPS_PER_LINE + line.length * this.#pattern.stepsPerCharacter;
      const budget = { steps };
      if (this.#pattern.find(line, budget) !== undefined) return 'match';
      taken += steps - budget.steps;
    }
    return 'more to search';
  }

  #add(text: string): void {
    if (!this.#pattern.mayMatch(text)) return;
    const lines = text.split(/\r?\n/);
    if (lines.at(-1) === '') lines.pop();
    this.#lines = lines.reverse().concat(this.#lines);
  }
}
