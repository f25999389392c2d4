import type { Cancel } from '../../os/clock';
import { errorMessage } from '../../os/errors';
import type { Child } from '../../process/child';
import type { ProcessOutput } from '../../process/output';
import { Pattern } from '../patterns/pattern';
import { LineMatcher } from './line-matcher';
import { SearchQueue, type QueuedSearch } from './search-queue';

const NO_MATCH = 'no line of output matched';
const queue = new SearchQueue();

/** Waits for a line of one run's stdout or stderr to match. */
export class LogCheck {
  /** Resolves once one does, or else to why none did. */
  readonly failure: Promise<string | undefined>;
  readonly #child: Child;
  readonly #untaps: Cancel[];
  /** The output of these is not read meanwhile, so that the program waits and the daemon does not. */
  readonly #behind = new Map<QueuedSearch, Cancel>();
  #resolve: (failure: string | undefined) => void = () => undefined;
  #hasExited = false;

  constructor(child: Child, source: string, signal: AbortSignal) {
    this.#child = child;
    this.failure = new Promise((resolve) => (this.#resolve = resolve));
    const pattern = new Pattern(source);
    this.#untaps = [child.stdout, child.stderr].map((output) => this.#follow(output, new LineMatcher(pattern)));
    signal.addEventListener('abort', () => this.#end(this.#behind.size > 0 ? 'the search had not finished' : NO_MATCH));
  }

  /** The program has exited, and what it printed is still being searched. */
  get isFinishing(): boolean {
    return this.#hasExited && this.#behind.size > 0;
  }

  /** Takes the last of the output. */
  onExit(): void {
    this.#hasExited = true;
    this.#child.closePipes();
  }

  #follow(output: ProcessOutput, matcher: LineMatcher): Cancel {
    const search: QueuedSearch = {
      bytes: () => matcher.bytes,
      advance: (budget) => {
        try {
          if (matcher.search(budget)) return this.#end(undefined);
        } catch (error) {
          return this.#end(errorMessage(error));
        }
        if (!matcher.isBehind) this.#release(search);
        if (this.#hasExited && this.#behind.size === 0) this.#end(NO_MATCH);
      },
    };
    return output.tap((chunk) => {
      matcher.push(chunk);
      if (!matcher.isBehind || this.#behind.has(search)) return;
      this.#behind.set(search, output.pause());
      queue.add(search);
    });
  }

  #release(search: QueuedSearch): void {
    queue.remove(search);
    this.#behind.get(search)?.();
    this.#behind.delete(search);
  }

  #end(failure: string | undefined): void {
    for (const untap of this.#untaps.splice(0)) untap();
    for (const search of this.#behind.keys()) this.#release(search);
    this.#resolve(failure);
  }
}
