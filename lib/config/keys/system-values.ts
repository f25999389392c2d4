// Converters for users, groups, signals and limits.
import { findGroup, findUser, type Account } from '../../os/accounts';
import { UNLIMITED, type Limit } from '../../os/limits';
import { parseSignal } from '../../os/signals';
import { BadValue } from '../errors';
import { repr } from '../syntax/repr';
import { atLeast, byteSize, integer, isInteger } from './values';

function findBy<T>(find: (nameOrId: string | number) => T | undefined, kind: string, value: string): T {
  const id = isInteger(value) ? integer(value) : undefined;
  const found = id !== undefined && (id < 0 || id >= 2 ** 32) ? undefined : find(id ?? value);
  if (found === undefined) throw new BadValue(`Invalid ${kind} ${id === undefined ? 'name' : 'id'} ${value}`);
  return found;
}

export function user(value: string): Account {
  return findBy(findUser, 'user', value);
}

/** `user` or `user:group`. */
export function owner(value: string): { uid: number; gid: number } {
  const [name = '', group] = value.split(/:(.*)/s);
  return { uid: user(name).uid, gid: group === undefined ? -1 : findBy(findGroup, 'group', group) };
}

export function signal(value: string): number {
  // Supervisor takes 0, which sends nothing and so leaves the program stopwaitsecs to finish.
  const number = value === '0' ? 0 : parseSignal(value);
  if (number !== undefined) return number;
  throw new BadValue(`value ${repr(value)} is not a valid signal ${isInteger(value) ? 'number' : 'name'}`);
}

/** `soft` or `soft:hard`. */
export function limit(value: string, cwd: string): Limit {
  const amount = (part: string) =>
    /^\s*(unlimited|infinity)\s*$/i.test(part) ? Infinity : atLeast(0, byteSize)(part, cwd);
  const [first = '', second = first] = value.split(/:(.*)/s);
  const [soft, hard] = [amount(first), amount(second)];
  if (soft > hard) throw new BadValue(`the soft limit is above the hard limit in ${repr(value)}`);
  const finite = (number: number) => (Number.isSafeInteger(number) ? number : UNLIMITED);
  return { soft: finite(soft), hard: finite(hard) };
}
