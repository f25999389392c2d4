// Backtracking that remembers the outcome of each choice at each place in the text, and so never makes one twice.
// That takes linear time, except that outcomes are forgotten when the text for a back-reference changes.
import { Outcomes, SUCCEEDS, UNTRIED, type Budget, type Captures, type Visit } from './outcomes';
import { TooMuchWork, type State, type StateGraph } from './states';

/** A choice that has been made, and the next of its options to try. */
interface Fork extends Visit {
  option: number;
}

interface Position {
  readonly at: number;
  readonly isRoundEmpty: boolean;
  readonly captures: Captures;
}

/** A look-around that is being tried, and the forks that were open when it began. */
interface Look extends Position {
  readonly state: State & { kind: 'look' };
  readonly forks: number;
}

const MOST_FORKS = 1024 ** 2;
const FORK_BYTES = 72;
const ACCEPT: State = { kind: 'accept' };

/** As JavaScript folds case. */
function folded(text: string): string {
  return text.replace(/[^]/g, (character) => {
    const upper = character.toUpperCase();
    return upper.length > 1 || (character > '\x7f' && upper <= '\x7f') ? character : upper;
  });
}

/** The search of one text, which can stop after any step and go on later. */
export class Search {
  /** Once it has finished: what RegExp's `exec` would find. */
  match: string | undefined;
  readonly #first: State;
  readonly #text: string;
  readonly #noCaptures: Captures;
  readonly #outcomes: Outcomes;
  readonly #forks: Fork[] = [];
  readonly #looks: Look[] = [];
  #start = 0;
  /** Without a state, the path has failed and the search goes back. */
  #next: Position & { readonly state: State | undefined };

  constructor(graph: StateGraph, text: string) {
    this.#first = graph.start;
    this.#text = text;
    this.#noCaptures = graph.groups.flatMap(() => [undefined, undefined]);
    this.#outcomes = new Outcomes(text.length);
    this.#next = { state: graph.start, at: 0, isRoundEmpty: false, captures: this.#noCaptures };
  }

  /** Roughly the memory that it holds. */
  get bytes(): number {
    return this.#outcomes.bytes + this.#forks.length * FORK_BYTES;
  }

  /** True if it has finished, and false if the budget ran out first. Throws TooMuchWork if it needs too much memory. */
  advance(budget: Budget): boolean {
    const [text, forks, looks] = [this.#text, this.#forks, this.#looks];
    let { state, at, isRoundEmpty, captures } = this.#next;
    while (budget.steps-- > 0) {
      if (state === undefined) {
        const [fork, look] = [forks.at(-1), looks.at(-1)];
        if (look?.forks === forks.length) {
          looks.pop();
          ({ at, isRoundEmpty, captures } = look);
          if (look.state.negate) state = look.state.next;
        } else if (fork) {
          ({ at, isRoundEmpty, captures } = fork);
          state = fork.choice.options[fork.option++];
          if (state === undefined) forks.pop();
        } else {
          at = ++this.#start;
          if (at > text.length) return true;
          isRoundEmpty = false;
          captures = this.#noCaptures;
          state = this.#first;
        }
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
          const fork = { choice: state, at, isRoundEmpty, captures, option: 1 };
          const outcome = this.#outcomes.visit(fork, budget);
          if (outcome !== UNTRIED) state = outcome === SUCCEEDS ? ACCEPT : undefined;
          else if (forks.push(fork) > MOST_FORKS) throw new TooMuchWork();
          else state = state.options[0];
          break;
        }
        case 'deferred':
          state = state.next ??= state.build();
          break;
        case 'boundary':
          state = state.holds(text, at) ? state.next : undefined;
          break;
        case 'look':
          looks.push({ state, at, isRoundEmpty, captures, forks: forks.length });
          isRoundEmpty = false;
          state = state.body;
          break;
        case 'enter':
          isRoundEmpty = true;
          state = state.next;
          break;
        case 'leave':
          state = isRoundEmpty ? undefined : state.next;
          break;
        case 'reference': {
          const length = this.#repeatedLength(state, at, captures, budget);
          at += (length ?? 0) * state.direction;
          isRoundEmpty &&= length === 0;
          state = length === undefined ? undefined : state.next;
          break;
        }
        case 'accept': {
          const look = looks.pop();
          if (!look) {
            this.match = text.slice(this.#start, at);
            return true;
          }
          this.#leave(look);
          ({ at, isRoundEmpty } = look);
          state = look.state.negate ? undefined : look.state.next;
          break;
        }
        default:
          budget.steps -= captures.length;
          captures = this.#capture(state, at, captures);
          state = state.next;
      }
    }
    this.#next = { state, at, isRoundEmpty, captures };
    return false;
  }

  /** A look-around has matched. Its later tries can stop where they meet this path, unless they have to capture. */
  #leave(look: Look): void {
    const outcome = this.#noCaptures.length === 0 ? SUCCEEDS : UNTRIED;
    for (const fork of this.#forks.splice(look.forks)) this.#outcomes.set(fork, outcome);
  }

  #capture(state: State & { kind: 'open' | 'close' | 'clear' }, at: number, captures: Captures): Captures {
    const changed = captures.slice();
    if (state.kind === 'clear') {
      for (const group of state.groups) changed[2 * group + 1] = undefined;
    } else if (state.kind === 'open') {
      changed[2 * state.group] = at;
    } else {
      changed[2 * state.group] = undefined;
      changed[2 * state.group + 1] = this.#text.substring(Number(captures[2 * state.group]), at);
    }
    return changed;
  }

  /** The length of what the group captured, if that comes again here. A group that has not matched captured nothing. */
  #repeatedLength(state: State & { kind: 'reference' }, at: number, captures: Captures, budget: Budget) {
    const wanted = state.groups.map((group) => captures[2 * group + 1]).find((text) => typeof text === 'string') ?? '';
    const start = state.direction === 1 ? at : at - wanted.length;
    if (start < 0) return undefined;
    const found = this.#text.slice(start, start + wanted.length);
    budget.steps -= state.ignoreCase ? 4 * (found.length + wanted.length) : found.length >> 6;
    return (state.ignoreCase ? folded(found) === folded(wanted) : found === wanted) ? wanted.length : undefined;
  }
}
