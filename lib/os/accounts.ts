import { checkedValue } from './errors';
import { cString, native } from './native';

export interface Account {
  readonly name: string;
  readonly uid: number;
  readonly gid: number;
  readonly home: string;
}

const key = (nameOrId: string | number) => (typeof nameOrId === 'string' ? cString(nameOrId) : nameOrId);

export function findUser(nameOrUid: string | number): Account | undefined {
  return native().findUser(key(nameOrUid));
}

/** The group's id, if there is such a group. */
export function findGroup(nameOrGid: string | number): number | undefined {
  return native().findGroup(key(nameOrGid));
}

/** The primary and supplementary groups. */
export function groupsOf(account: Account): number[] {
  const packed = checkedValue(native().groupsOf(cString(account.name), account.gid), 'getgrouplist');
  return [...new Uint32Array(Uint8Array.from(packed).buffer)];
}

export function currentUid(): number {
  return process.getuid?.() ?? -1;
}

/** Switches this process to the account's user and groups. It cannot be undone. */
export function becomeUser(account: Account): void {
  process.setgroups?.(groupsOf(account));
  process.setgid?.(account.gid);
  process.setuid?.(account.uid);
}
