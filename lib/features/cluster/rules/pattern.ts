import { BadValue } from '../../../config/errors';
import { repr } from '../../../config/syntax/repr';

/** Takes Python's spelling of named groups too. */
export function regularExpression(value: string): RegExp {
  try {
    return new RegExp(value.replaceAll('(?P<', '(?<'));
  } catch {
    throw new BadValue(`${repr(value)} is not a regular expression`);
  }
}
