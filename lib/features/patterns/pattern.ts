// Users' regular expressions. JavaScript's own engine can backtrack for ever, and only a `vm` timeout interrupts it, which
// aborts a process that is short of descriptors or threads. RE2 and its ports lack look-around and back-references.
import { RegExpParser, type AST } from '@eslint-community/regexpp';
import { Searcher, type Budget } from './search';
import { StateGraph } from './states';

export type { Budget } from './search';
export { TooMuchWork } from './states';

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
  readonly #searcher: Searcher;
  readonly #required: readonly string[];

  /** Throws if it is not a regular expression. */
  constructor(readonly source: string) {
    const parsed = new RegExpParser().parsePattern(source);
    const graph = new StateGraph(parsed);
    this.stepsPerCharacter = 16 + 8 * source.length;
    this.#searcher = new Searcher(graph);
    this.#required = requiredTexts(parsed);
  }

  /** False if neither the text nor any part of it can match. This is far quicker than a search. */
  mayMatch(text: string): boolean {
    return this.#required.some((required) => text.includes(required));
  }

  /** The first match. Throws TooMuchWork if the budget runs out. */
  find(text: string, budget: Budget): string | undefined {
    return this.mayMatch(text) ? this.#searcher.find(text, budget) : undefined;
  }
}
