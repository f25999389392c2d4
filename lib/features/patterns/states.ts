// A parsed regular expression as a graph of states, with the meaning that ECMAScript gives it.
import { visitRegExpAST, type AST } from '@eslint-community/regexpp';

/** -1 within a look-behind, which is matched from right to left. */
type Direction = 1 | -1;

export interface Choice {
  readonly kind: 'choice';
  readonly options: State[];
  /** Counts from 0 within a graph. */
  readonly id: number;
}

export type State =
  | Choice
  | { kind: 'character'; accepts: (code: number) => boolean; direction: Direction; next: State }
  | { kind: 'boundary'; holds: (text: string, at: number) => boolean; next: State }
  | { kind: 'look'; body: State; negate: boolean; next: State }
  /** These two surround an optional round of a repetition, which fails if it takes no text. */
  | { kind: 'enter'; next: State }
  | { kind: 'leave'; next: State }
  | { kind: 'open' | 'close'; group: number; next: State }
  | { kind: 'clear'; groups: readonly number[]; next: State }
  | { kind: 'reference'; groups: readonly number[]; ignoreCase: boolean; direction: Direction; next: State }
  /** The rounds of `x{1,99999}` are built only as far as a text needs them. */
  | { kind: 'deferred'; build: () => State; next?: State }
  | { kind: 'accept' };

interface Mode {
  readonly direction: Direction;
  readonly ignoreCase: boolean;
  readonly multiline: boolean;
  readonly dotAll: boolean;
}

const ACCEPT: State = { kind: 'accept' };
const MOST_STATES = 100_000;

export class TooMuchWork extends Error {
  constructor() {
    super('the pattern takes too much work to match');
  }
}

/** JavaScript itself decides on single characters, where there is nothing to backtrack over. */
function characterTest(source: string, flags = ''): (code: number) => boolean {
  const expression = new RegExp(source, flags);
  const ascii: boolean[] = [];
  const test = (code: number) => expression.test(String.fromCharCode(code));
  return (code) => (code < 128 ? (ascii[code] ??= test(code)) : code >= 128 && test(code));
}

const isWordCharacter = characterTest('\\w');
const isLineBreak = characterTest('[\\n\\r\\u2028\\u2029]');

function boundaryTest(node: AST.BoundaryAssertion, { multiline }: Mode): (text: string, at: number) => boolean {
  switch (node.kind) {
    case 'start':
      return (text, at) => at === 0 || (multiline && isLineBreak(text.charCodeAt(at - 1)));
    case 'end':
      return (text, at) => at === text.length || (multiline && isLineBreak(text.charCodeAt(at)));
    case 'word':
      return (text, at) =>
        (isWordCharacter(text.charCodeAt(at - 1)) !== isWordCharacter(text.charCodeAt(at))) !== node.negate;
  }
}

/** For `(?i-s:...)`. */
function modified(mode: Mode, modifiers: AST.Modifiers | null): Mode {
  const flag = (name: 'ignoreCase' | 'multiline' | 'dotAll') =>
    modifiers?.add[name] === true || (mode[name] && !modifiers?.remove?.[name]);
  return { ...mode, ignoreCase: flag('ignoreCase'), multiline: flag('multiline'), dotAll: flag('dotAll') };
}

/** Each of its methods gives the state that matches a node and then goes on to `next`. */
export class StateGraph {
  /** Only those that a back-reference names. What the others capture makes no difference. */
  readonly groups: AST.CapturingGroup[];
  readonly start: State;
  readonly #tests = new Map<AST.Node, (code: number) => boolean>();
  #size = 0;
  #choices = 0;

  constructor(pattern: AST.Pattern) {
    const named = new Set<AST.CapturingGroup>();
    visitRegExpAST(pattern, {
      onBackreferenceEnter: ({ resolved }) => [resolved].flat().forEach((group) => named.add(group)),
    });
    this.groups = [...named];
    const mode = { direction: 1, ignoreCase: false, multiline: false, dotAll: false } as const;
    this.start = { kind: 'deferred', build: () => this.#alternatives(pattern, mode, ACCEPT) };
  }

  #choice(options: State[]): Choice {
    return { kind: 'choice', options, id: this.#choices++ };
  }

  #alternatives({ alternatives }: { alternatives: AST.Alternative[] }, mode: Mode, next: State): State {
    const sequences = alternatives.map(({ elements }) =>
      (mode.direction === 1 ? elements.toReversed() : elements).reduce(
        (rest, element) => this.#element(element, mode, rest),
        next,
      ),
    );
    return sequences.length > 1 ? this.#choice(sequences) : (sequences[0] ?? next);
  }

  #element(node: AST.Element, mode: Mode, next: State): State {
    if (++this.#size > MOST_STATES) throw new TooMuchWork();
    const { direction, ignoreCase } = mode;
    switch (node.type) {
      case 'Group':
        return this.#alternatives(node, modified(mode, node.modifiers), next);
      case 'CapturingGroup': {
        const group = this.groups.indexOf(node);
        if (group < 0) return this.#alternatives(node, mode, next);
        return { kind: 'open', group, next: this.#alternatives(node, mode, { kind: 'close', group, next }) };
      }
      case 'Backreference': {
        const groups = [node.resolved].flat().map((group) => this.groups.indexOf(group));
        return { kind: 'reference', groups, ignoreCase, direction, next };
      }
      case 'Quantifier':
        return this.#repetition(node, 0, mode, next);
      case 'Assertion':
        return this.#assertion(node, mode, next);
      default:
        return { kind: 'character', accepts: this.#testFor(node, mode), direction, next };
    }
  }

  #assertion(node: AST.Assertion, mode: Mode, next: State): State {
    if (!('alternatives' in node)) return { kind: 'boundary', holds: boundaryTest(node, mode), next };
    const body = this.#alternatives(node, { ...mode, direction: node.kind === 'lookahead' ? 1 : -1 }, ACCEPT);
    return { kind: 'look', body, negate: node.negate, next };
  }

  /** The rest of a repetition, of which `done` rounds have matched. */
  #repetition(node: AST.Quantifier, done: number, mode: Mode, next: State): State {
    if (done >= node.max) return next;
    const later: State = { kind: 'deferred', build: () => this.#repetition(node, done + 1, mode, next) };
    if (done < node.min) return this.#round(node, mode, later);
    const fork = this.#choice([next]);
    const again = node.max === Infinity ? fork : later;
    const round: State = node.element.type.startsWith('Character')
      ? this.#round(node, mode, again)
      : { kind: 'enter', next: this.#round(node, mode, { kind: 'leave', next: again }) };
    fork.options.splice(node.greedy ? 0 : 1, 0, round);
    return fork;
  }

  #round({ element }: AST.Quantifier, mode: Mode, next: State): State {
    const body = this.#element(element, mode, next);
    const groups = this.groups.flatMap(({ start }, index) =>
      start >= element.start && start < element.end ? index : [],
    );
    return groups.length > 0 ? { kind: 'clear', groups, next: body } : body;
  }

  #testFor(node: AST.Node, { ignoreCase, dotAll }: Mode): (code: number) => boolean {
    if (node.type === 'Character' && !ignoreCase) return (code) => code === node.value;
    // Out of its context, the text of an escape such as \1 could mean something else.
    const source = node.type === 'Character' ? `\\u${node.value.toString(16).padStart(4, '0')}` : node.raw;
    const test = this.#tests.get(node) ?? characterTest(source, (ignoreCase ? 'i' : '') + (dotAll ? 's' : ''));
    this.#tests.set(node, test);
    return test;
  }
}
