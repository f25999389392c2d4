// Backtracking that remembers the outcome of each choice at each place in the text, and so never makes one twice.
// That takes linear time. With back-references the outcome also depends on what was captured, so nothing is remembered.
import { TooMuchWork, type Choice, type State, type StateGraph } from './states';

/** The steps that searching may still take. It throws TooMuchWork when there are none left. */
export interface Budget {
  steps: number;
}

/** Three numbers for each group: where it was opened, and the start and end of its text. -1 stands for nowhere. */
type Captures = readonly number[];

interface Progress {
  readonly at: number;
  readonly captures: Captures;
}

/** A choice that has been made, and the next of its options to try. */
interface Fork extends Progress {
  readonly choice: Choice;
  readonly isRoundEmpty: boolean;
  option: number;
}

const [UNTRIED, FAILS, SUCCEEDS] = [0, 1, 2];
const MOST_OUTCOMES = 32 * 1024 ** 2;
const MOST_FORKS = 1024 ** 2;

/** As JavaScript folds case. */
function folded(text: string): string {
  return text.replace(/[^]/g, (character) => {
    const upper = character.toUpperCase();
    return upper.length > 1 || (character > '\x7f' && upper <= '\x7f') ? character : upper;
  });
}

export class Searcher {
  readonly #graph: StateGraph;
  readonly #noCaptures: Captures;
  #text = '';
  #budget: Budget = { steps: 0 };
  #searches = 0;
  #outcomes = new Uint8Array(0);
  #outcomesUsed = 0;

  constructor(graph: StateGraph) {
    this.#graph = graph;
    this.#noCaptures = graph.groups.flatMap(() => [-1, -1, -1]);
  }

  /** The match that RegExp's `exec` would find. */
  find(text: string, budget: Budget): string | undefined {
    this.#text = text;
    this.#budget = budget;
    this.#searches++;
    this.#outcomesUsed = 0;
    const forks: Fork[] = [];
    for (let start = 0; start <= text.length; start++) {
      const found = this.#match(this.#graph.start, start, this.#noCaptures, forks);
      if (found) return text.slice(start, found.at);
    }
    return undefined;
  }

  /** `forks` is empty to begin with, and again after a failure. */
  #match(first: State, at: number, captures: Captures, forks: Fork[]): Progress | undefined {
    const [text, budget] = [this.#text, this.#budget];
    let isRoundEmpty = false;
    for (let state: State | undefined = first; ;) {
      if (--budget.steps < 0) throw new TooMuchWork();
      if (state === undefined) {
        const fork = forks.at(-1);
        if (!fork) return undefined;
        ({ at, captures, isRoundEmpty } = fork);
        state = fork.choice.options[fork.option++];
        if (state === undefined) forks.pop();
        continue;
      }
      switch (state.kind) {
        case 'character': {
          const code = text.charCodeAt(state.direction === 1 ? at : at - 1);
          at += state.direction;
          isRoundEmpty = false;
          state = state.accepts(code) ? state.next : undefined;
          break;
        }
        case 'choice': {
          const outcome = this.#visit(state, at, isRoundEmpty);
          if (outcome === SUCCEEDS) return this.#succeed(forks, at, captures);
          if (outcome === UNTRIED && forks.push({ choice: state, at, captures, isRoundEmpty, option: 1 }) > MOST_FORKS)
            throw new TooMuchWork();
          state = outcome === UNTRIED ? state.options[0] : undefined;
          break;
        }
        case 'deferred':
          state = state.next ??= state.build();
          break;
        case 'boundary':
          state = state.holds(text, at) ? state.next : undefined;
          break;
        case 'look': {
          const found = this.#match(state.body, at, captures, []);
          captures = found?.captures ?? captures;
          state = (found === undefined) === state.negate ? state.next : undefined;
          break;
        }
        case 'enter':
          isRoundEmpty = true;
          state = state.next;
          break;
        case 'leave':
          state = isRoundEmpty ? undefined : state.next;
          break;
        case 'reference': {
          const length = this.#repeatedLength(state, at, captures);
          at += (length ?? 0) * state.direction;
          isRoundEmpty &&= length === 0;
          state = length === undefined ? undefined : state.next;
          break;
        }
        case 'accept':
          return this.#succeed(forks, at, captures);
        default:
          captures = this.#capture(state, at, captures);
          state = state.next;
      }
    }
  }

  /** The choice's outcome here. An untried one counts as failing from now on, unless `#succeed` says otherwise. */
  #visit(choice: Choice, at: number, isRoundEmpty: boolean): number {
    if (choice.search !== this.#searches && !this.#makeRoom(choice)) return UNTRIED;
    const index = choice.offset + 2 * at + Number(isRoundEmpty);
    const outcome = this.#outcomes[index] ?? UNTRIED;
    if (outcome === UNTRIED) this.#outcomes[index] = FAILS;
    return outcome;
  }

  /** A look-around is tried at many places, and its later tries can stop where they meet this path. */
  #succeed(forks: readonly Fork[], end: number, captures: Captures): Progress {
    for (const { choice, at, isRoundEmpty } of forks) {
      if (choice.search === this.#searches) this.#outcomes[choice.offset + 2 * at + Number(isRoundEmpty)] = SUCCEEDS;
    }
    return { at: end, captures };
  }

  /** False if the choice's outcomes are not to be remembered. */
  #makeRoom(choice: Choice): boolean {
    const [start, end] = [this.#outcomesUsed, this.#outcomesUsed + 2 * (this.#text.length + 1)];
    if (this.#noCaptures.length > 0 || end > MOST_OUTCOMES) return false;
    if (end > this.#outcomes.length) {
      const larger = new Uint8Array(Math.min(2 * end, MOST_OUTCOMES));
      larger.set(this.#outcomes);
      this.#outcomes = larger;
    }
    this.#outcomes.fill(UNTRIED, start, end);
    this.#outcomesUsed = end;
    choice.search = this.#searches;
    choice.offset = start;
    return true;
  }

  #capture(state: State & { kind: 'open' | 'close' | 'clear' }, at: number, captures: Captures): Captures {
    this.#budget.steps -= captures.length;
    const changed = captures.slice();
    if (state.kind === 'clear') {
      for (const group of state.groups) changed.fill(-1, 3 * group, 3 * group + 3);
    } else if (state.kind === 'open') {
      changed[3 * state.group] = at;
    } else {
      const opened = captures[3 * state.group] ?? at;
      changed[3 * state.group + 1] = Math.min(opened, at);
      changed[3 * state.group + 2] = Math.max(opened, at);
    }
    return changed;
  }

  /** The length of what the group captured, if that comes again here. A group that has not matched captured nothing. */
  #repeatedLength(state: State & { kind: 'reference' }, at: number, captures: Captures): number | undefined {
    const group = state.groups.find((each) => captures[3 * each + 1] !== -1);
    if (group === undefined) return 0;
    const wanted = this.#text.slice(captures[3 * group + 1], captures[3 * group + 2]);
    const start = state.direction === 1 ? at : at - wanted.length;
    if (start < 0) return undefined;
    const found = this.#text.slice(start, start + wanted.length);
    this.#budget.steps -= state.ignoreCase ? 4 * found.length : found.length >> 6;
    return (state.ignoreCase ? folded(found) === folded(wanted) : found === wanted) ? wanted.length : undefined;
  }
}
