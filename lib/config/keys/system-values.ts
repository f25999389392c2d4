// Converters for users, groups, signals and limits.
import { currentUid, findGroup, findUser, type Account, type NameOrId } from '../../os/accounts';
import { UNLIMITED, type Limit } from '../../os/limits';
import { parseSignal } from '../../os/signals';
import { BadValue } from '../errors';
import { repr } from '../syntax/repr';
import { atLeast, byteSize, integer, isInteger } from './values';

export const nameOrId = (value: string): NameOrId => (isInteger(value) ? integer(value) : value);

export function splitOwner(value: string): [user: string, group: string | undefined] {
  const [name = '', group] = value.split(/:(.*)/s);
  return [name, group];
}

function findBy<T>(find: (key: NameOrId) => T | undefined, kind: string, value: string): T {
  const key = nameOrId(value);
  const isId = typeof key === 'number';
  const found = isId && (key < 0 || key >= 2 ** 32) ? undefined : find(key);
  if (found === undefined) throw new BadValue(`Invalid ${kind} ${isId ? 'id' : 'name'} ${value}`);
  return found;
}

export function user(value: string): Account {
  return findBy(findUser, 'user', value);
}

/** `user` or `user:group`. */
export function owner(value: string): { uid: number; gid: number } {
  const [name, group] = splitOwner(value);
  return { uid: user(name).uid, gid: group === undefined ? -1 : findBy(findGroup, 'group', group) };
}

/** The program's user, unless that is the daemon's own. */
export function defaultSocketOwner(account: Account | undefined): { uid: number; gid: number } | undefined {
  return account && account.uid !== currentUid() ? { uid: account.uid, gid: account.gid } : undefined;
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
