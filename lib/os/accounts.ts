import { lastAnswer, lookUp, lookUpNow, type Query } from './account-lookup';
import { fromBlock } from './bytes';
import { checked } from './errors';
import { readdirSync, readFileSync } from './fs';
import { native } from './native';

export interface Account {
  readonly name: string;
  readonly uid: number;
  readonly gid: number;
  readonly home: string;
}

export type NameOrId = string | number;

const queryFor = (kind: 'user' | 'group', key: NameOrId): Query =>
  typeof key === 'string' ? { kind, name: key } : { kind, id: key };

const unpackIds = (packed: Buffer) => [...new Uint32Array(Uint8Array.from(packed).buffer)];

export const packGroups = (groups: readonly number[]): Buffer => Buffer.from(Uint32Array.from(groups).buffer);

/** Holds answers only while the `read` of `withAccounts` runs. */
let prefetched: Partial<Record<'user' | 'group', ReadonlyMap<NameOrId, Buffer>>> = {};

const find = (kind: 'user' | 'group', key: NameOrId) => prefetched[kind]?.get(key) ?? lookUpNow(queryFor(kind, key));

async function prefetch(kind: 'user' | 'group', keys: Iterable<NameOrId>): Promise<Map<NameOrId, Buffer>> {
  const answers = new Map<NameOrId, Buffer>();
  for (const key of new Set(keys)) answers.set(key, await lookUp(queryFor(kind, key)));
  return answers;
}

/** Looks these up first, so that `findUser` and `findGroup` do not block for them during `read`. */
export async function withAccounts<T>(
  { users, groups }: Record<'users' | 'groups', NameOrId[]>,
  read: () => T,
): Promise<T> {
  prefetched = { user: await prefetch('user', users), group: await prefetch('group', groups) };
  try {
    return read();
  } finally {
    prefetched = {};
  }
}

export function findUser(nameOrUid: NameOrId): Account | undefined {
  const answer = find('user', nameOrUid);
  if (answer.length === 0) return undefined;
  const [uid = -1, gid = -1] = unpackIds(answer.subarray(0, 8));
  const [name = '', home = ''] = fromBlock(answer.subarray(8));
  return { name, home, uid, gid };
}

/** The group's id, if there is such a group. */
export function findGroup(nameOrGid: NameOrId): number | undefined {
  return unpackIds(find('group', nameOrGid))[0];
}

export function currentUid(): number {
  return process.getuid?.() ?? -1;
}

/** The primary and supplementary groups that a child needs to become the account. A promise only if they are slow. */
export function groupsOf(
  account: Account | undefined,
  ifSlow: 'wait' | 'use the last answer' = 'wait',
): number[] | Promise<number[]> {
  if (!account || account.uid === currentUid()) return [];
  const query: Query = { kind: 'groups', name: account.name, id: account.gid };
  const answer = lookUp(query);
  if (Buffer.isBuffer(answer)) return unpackIds(answer);
  const last = ifSlow === 'wait' ? undefined : lastAnswer(query);
  if (!last) return answer.then(unpackIds);
  // The lookup goes on for the next caller, who is told if it fails again.
  answer.catch(() => undefined);
  return unpackIds(last);
}

/** The kernel's thread that serves Node's io_uring would go on opening files as root. The launcher turns it off. */
function hasRingThread(): boolean {
  try {
    const names = readdirSync('/proc/self/task').map((task) => readFileSync(`/proc/self/task/${task}/comm`, 'utf8'));
    return names.some((name) => name.startsWith('iou-sqp'));
  } catch {
    return false;
  }
}

/** Switches every thread of this process to the account's user and groups. It cannot be undone. */
export function becomeUser({ name, uid, gid }: Account): void {
  if (hasRingThread()) {
    throw new Error("Can't drop privilege while io_uring is on: run supervisord itself, or set UV_USE_IO_URING=0");
  }
  checked(native().becomeUser(uid, gid, lookUpNow({ kind: 'groups', name, id: gid })), 'setuid');
}
