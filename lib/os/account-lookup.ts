// Asks the user and group databases without stalling the daemon. They may be on a directory server that takes seconds.
import { after, systemClock } from './clock';
import { readSome } from './descriptors';
import { checkedValue } from './errors';
import { cString, native, type PendingLookup } from './native';
import { watchDescriptor } from './poller';

const LOOKUP_KINDS = ['user', 'group', 'groups'] as const;
/** An answer that comes this soon is waited for, so that programs are spawned in the order asked. */
const PATIENCE_MILLISECONDS = 100;
/** An answer is used again for ten times as long as it took, which bounds the share of time spent on waiting. */
const REUSE_FACTOR = 10;
const LONGEST_REUSE_MILLISECONDS = 1000;

export interface Query {
  readonly kind: (typeof LOOKUP_KINDS)[number];
  readonly name?: string;
  readonly id?: number;
}

const pending = new Map<string, Promise<Buffer>>();
const recent = new Map<string, { answer: Buffer; expires: number; wasSlow: boolean }>();

const keyOf = ({ kind, name, id }: Query) => `${kind} ${id ?? ''} ${name ?? ''}`;

function start({ kind, name, id = -1 }: Query, patience: number): Buffer | PendingLookup {
  const nameBytes = name === undefined ? undefined : cString(name);
  return checkedValue(native().startLookup(LOOKUP_KINDS.indexOf(kind), nameBytes, id, patience), 'an account lookup');
}

async function finish({ fd, handle }: PendingLookup): Promise<Buffer> {
  // The poller alone does not keep the process alive.
  const stopKeepingAlive = after(Infinity, () => undefined);
  await new Promise<void>((resolve) => {
    const unwatch = watchDescriptor(fd, 'readable', () => {
      if (readSome(fd, Buffer.alloc(8)) <= 0) return;
      unwatch();
      resolve();
    });
  });
  stopKeepingAlive();
  return checkedValue(native().finishLookup(handle), 'an account lookup');
}

/** Blocks for as long as it takes. */
export function lookUpNow(query: Query): Buffer {
  return start(query, -1) as Buffer;
}

export const lastAnswer = (query: Query): Buffer | undefined => recent.get(keyOf(query))?.answer;

/** Gives the answer itself unless the database is slow. */
export function lookUp(query: Query): Buffer | Promise<Buffer> {
  const [key, began] = [keyOf(query), systemClock.now()];
  const known = recent.get(key);
  if (known && began < known.expires) return known.answer;
  const underWay = pending.get(key);
  if (underWay) return underWay;

  const remember = (answer: Buffer) => {
    const now = systemClock.now();
    const expires = now + Math.min((now - began) * REUSE_FACTOR, LONGEST_REUSE_MILLISECONDS);
    recent.set(key, { answer, expires, wasSlow: now - began > PATIENCE_MILLISECONDS });
    return answer;
  };
  const started = start(query, pending.size > 0 || known?.wasSlow ? 0 : PATIENCE_MILLISECONDS);
  if (Buffer.isBuffer(started)) return remember(started);
  const answer = finish(started)
    .then(remember)
    .finally(() => pending.delete(key));
  pending.set(key, answer);
  return answer;
}
