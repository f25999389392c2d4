import { closest, distance } from 'fastest-levenshtein';
import type { FlagTable } from '../flags';
import type { Action, Controller } from './action';
import { FLAGS } from './command-line';

const TOLERANCE = 2;

/** What to say after an unknown flag: a line, or none. */
export function suggestionFor({ actionSets }: Controller, action: Action, flag: string): string[] {
  const isIn = (table: FlagTable = {}) =>
    Object.entries(table).some(([name, { short }]) => flag === `--${name}` || (short && flag === `-${short}`));
  if (isIn(FLAGS)) return [`${flag} goes before the action.`];
  if (!flag.startsWith('--')) return [];
  const nearest = `--${closest(flag.slice(2), [...Object.keys(action.flags ?? {}), 'help'])}`;
  if (distance(flag, nearest) <= TOLERANCE) return [`Did you mean ${nearest}?`];
  const others = actionSets.flatMap(({ actions }) => actions).filter(({ flags }) => isIn(flags));
  if (others.length > 0) return [`${flag} is for ${others.map(({ name }) => name).join(', ')}.`];
  return [`See ${action.name} --help${action.usage ? ', or put -- before a name that begins with a dash' : ''}.`];
}
