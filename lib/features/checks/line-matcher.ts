import { StringDecoder } from 'node:string_decoder';
import { createContext, Script } from 'node:vm';
import { errorCode } from '../../os/errors';

const LONGEST_LINE = 8192;
/** Time that a search takes beyond this is taken from the allowance. The check fails when that is used up. */
const QUICK_MILLISECONDS = 50;
const ALLOWANCE_MILLISECONDS = 500;

// Only a script can be given a timeout, and nothing else interrupts a regular expression that backtracks.
const sandbox = createContext({ search: undefined });
const SEARCH = new Script('search()');

/** Looks for a pattern in the lines of a stream, the unfinished last one included. */
export class LineMatcher {
  readonly #pattern: RegExp;
  readonly #decoder = new StringDecoder();
  #unfinished = '';
  #allowance = ALLOWANCE_MILLISECONDS;

  constructor(pattern: string) {
    this.#pattern = new RegExp(pattern);
  }

  push(chunk: Buffer): 'match' | 'no match' | 'too slow' {
    const lines = (this.#unfinished + this.#decoder.write(chunk)).split(/\r?\n/);
    this.#unfinished = lines.at(-1)?.slice(-LONGEST_LINE) ?? '';
    if (this.#unfinished === '') lines.pop();
    sandbox.search = () => lines.some((line) => this.#pattern.test(line));
    const began = performance.now();
    try {
      if (SEARCH.runInContext(sandbox, { timeout: Math.ceil(this.#allowance) + QUICK_MILLISECONDS })) return 'match';
    } catch (error) {
      if (errorCode(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return 'too slow';
      throw error;
    } finally {
      sandbox.search = undefined;
    }
    this.#allowance -= Math.max(performance.now() - began - QUICK_MILLISECONDS, 0);
    return this.#allowance > 0 ? 'no match' : 'too slow';
  }
}
