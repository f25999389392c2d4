import { BadValue } from '../../../config/errors';
import { repr } from '../../../config/syntax/repr';
import { Pattern, TooMuchWork } from '../../patterns/pattern';

const LONGEST_PATTERN = 65_536;
const STEPS_PER_NAME = 200_000;

/** Takes Python's spelling of named groups too. */
export function regularExpression(value: string): Pattern {
  if (value.length > LONGEST_PATTERN) throw new BadValue(`a pattern may have at most ${LONGEST_PATTERN} characters`);
  try {
    return new Pattern(value.replaceAll('(?P<', '(?<'));
  } catch {
    throw new BadValue(`${repr(value)} is not a regular expression`);
  }
}

/** For rules, which must give every instance the same answer: one that takes too many steps matches nothing. */
export function matchIn(name: string, pattern: Pattern): string | undefined {
  try {
    return pattern.find(name, { steps: STEPS_PER_NAME + name.length * pattern.stepsPerCharacter });
  } catch (error) {
    if (error instanceof TooMuchWork) return undefined;
    throw error;
  }
}
