// Users' regular expressions. JavaScript's own engine can backtrack for ever, and only a `vm` timeout interrupts it, which
// aborts a process that is short of descriptors or threads. RE2 and its ports lack look-around and back-references.
import { RegExpParser, type AST } from '@eslint-community/regexpp';
import type { Budget } from './outcomes';
import { Search } from './search';
import { StateGraph, TooMuchWork } from './states';

export { TooMuchWork, type Budget, type Search };

/** Texts of which every match contains one. An empty text promises nothing. */
function requiredTexts({ alternatives }: { alternatives: AST.Alternative[] }): string[] {
  const shortest = (texts: string[]) => texts.reduce((least, { length }) => Math.min(least, length), Infinity);
  return alternatives.flatMap(({ elements }) => {
    let [best, run] = [[''], ''];
    for (const element of elements) {
      run = element.type === 'Character' ? run + String.fromCharCode(element.value) : '';
      const isPlainGroup = element.type === 'CapturingGroup' || (element.type === 'Group' && !element.modifiers);
      const texts = isPlainGroup ? requiredTexts(element) : [run];
      if (shortest(texts) > shortest(best)) best = texts;
    }
    return best;
  });
}

/** Means what a RegExp without flags does, but searches within a number of steps. */
export class Pattern {
  /** Enough for a text of any length, unless the pattern has back-references or large counts such as `{500}`. */
  readonly stepsPerCharacter: number;
  readonly #graph: StateGraph;
  readonly #required: readonly string[];

  /** Throws if it is not a regular expression. */
  constructor(readonly source: string) {
    const parsed = new RegExpParser().parsePattern(source);
    this.stepsPerCharacter = 16 + 8 * source.length;
    this.#graph = new StateGraph(parsed);
    this.#required = requiredTexts(parsed);
  }

  /** False if neither the text nor any part of it can match. This is far quicker than a search. */
  mayMatch(text: string): boolean {
    return this.#required.some((required) => text.includes(required));
  }

  /** A search that has yet to take its first step, unless it is plain that nothing matches. */
  search(text: string): Search | undefined {
    return this.mayMatch(text) ? new Search(this.#graph, text) : undefined;
  }

  /** The first match. Throws TooMuchWork if the budget runs out. */
  find(text: string, budget: Budget): string | undefined {
    const search = this.search(text);
    if (search && !search.advance(budget)) throw new TooMuchWork();
    return search?.match;
  }
}
