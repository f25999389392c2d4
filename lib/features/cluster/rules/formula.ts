// `operational_status`: quoted process names or patterns, joined by and, or, not, any() and all().
import { BadValue } from '../../../config/errors';
import { matchIn, regularExpression } from './pattern';

const MOST_TOKENS = 1000;

/** Whether each process of the application, by name, is in working order. */
type Health = ReadonlyMap<string, boolean>;
type Term = (health: Health) => boolean[];

export interface Formula {
  readonly text: string;
  readonly holds: (health: Health) => boolean;
}

/** A pattern that matches nothing is false. */
const all = (values: boolean[]) => values.length > 0 && values.every(Boolean);

function operand(name: string): Term {
  const pattern = regularExpression(`^(?:${regularExpression(name).source})$`);
  return (health) =>
    [...health].filter(([each]) => each === name || matchIn(each, pattern) !== undefined).map(([, works]) => works);
}

export function parseFormula(text: string): Formula {
  const tokens: string[] = text.match(/"[^"]*"|'[^']*'|\w+|\S/g) ?? [];
  if (tokens.length > MOST_TOKENS) throw new BadValue(`the formula has more than ${MOST_TOKENS} words`);
  const accept = (token: string) => tokens[0] === token && tokens.shift() !== undefined;
  const refuse = (wanted: string) => new BadValue(`expected ${wanted}, found ${tokens[0] ?? 'the end'}`);

  function joined(operator: string, next: () => Term, combine: (values: boolean[]) => boolean): Term {
    const first = next();
    const terms = [first];
    while (accept(operator)) terms.push(next());
    return terms.length === 1 ? first : (health) => [combine(terms.map((term) => all(term(health))))];
  }
  const conjunction = () => joined('and', factor, all);
  const disjunction = () => joined('or', conjunction, (values) => values.includes(true));

  function factor(): Term {
    if (/^["']./s.test(tokens[0] ?? '')) return operand(tokens.shift()?.slice(1, -1) ?? '');
    const prefix = ['not', 'any', 'all'].find(accept);
    if (prefix) {
      const term = factor();
      return (health) => [prefix === 'any' ? term(health).includes(true) : all(term(health)) === (prefix === 'all')];
    }
    if (!accept('(')) throw refuse('a quoted name');
    const term = disjunction();
    if (!accept(')')) throw refuse(')');
    return term;
  }

  const whole = disjunction();
  if (tokens.length > 0) throw refuse('and or or');
  return { text, holds: (health) => all(whole(health)) };
}
