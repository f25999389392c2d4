import { StringDecoder } from 'node:string_decoder';
import type { Budget, Pattern, Search } from '../patterns/pattern';

const LONGEST_LINE = 8192;
/** What it costs to begin on a line, or to pass it over. */
const STEPS_PER_LINE = 10;

/** Colours and other controls; titles and links; choices of character set. One at the very end may be unfinished. */
// eslint-disable-next-line no-control-regex
const ESCAPE_SEQUENCE = /\x1b(?:\[[ -?]*(?:[@-~]|$)|\][^\x07\x1b\n]*(?:\x07|\x1b\\|\x1b?$)|[ -/]*(?:[0-~]|$))/g;

/** Looks for a pattern in the lines of a stream, the unfinished last one included, without colour codes and with them. */
export class LineMatcher {
  readonly #pattern: Pattern;
  readonly #decoder = new StringDecoder();
  #unfinished = '';
  /** Yet to be searched, the next one last. */
  #lines: string[] = [];
  #search: Search | undefined;

  constructor(pattern: Pattern) {
    this.#pattern = pattern;
  }

  get isBehind(): boolean {
    return this.#search !== undefined || this.#lines.length > 0;
  }

  /** The memory held by the search of the current line. */
  get bytes(): number {
    return this.#search?.bytes ?? 0;
  }

  push(chunk: Buffer): void {
    const raw = this.#unfinished + this.#decoder.write(chunk);
    this.#unfinished = raw.slice(Math.max(raw.lastIndexOf('\n') + 1, raw.length - LONGEST_LINE));
    const plain = raw.replace(ESCAPE_SEQUENCE, '');
    const coloured = plain === raw ? [] : this.#linesOf(raw).filter((line) => line.includes('\x1b'));
    this.#lines = this.#linesOf(plain).concat(coloured).reverse().concat(this.#lines);
  }

  /** Searches until a line matches or the budget runs out. Throws TooMuchWork if a line needs too much memory. */
  search(budget: Budget): boolean {
    while (budget.steps > 0 && this.isBehind) {
      if (!this.#search) {
        const line = this.#lines.pop() ?? '';
        budget.steps -= STEPS_PER_LINE + (line.length >> 4);
        this.#search = this.#pattern.search(line);
      } else if (this.#search.advance(budget)) {
        const { match } = this.#search;
        this.#search = undefined;
        if (match !== undefined) return true;
      }
    }
    return false;
  }

  #linesOf(text: string): string[] {
    if (!this.#pattern.mayMatch(text)) return [];
    const lines = text.split(/\r?\n/);
    if (lines.at(-1) === '') lines.pop();
    return lines;
  }
}
