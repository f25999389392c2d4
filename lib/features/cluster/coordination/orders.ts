// Instances give each other orders through the store, where a transaction checks that the sender may give them.
import { randomUUID } from 'node:crypto';
import { errorMessage } from '../../../os/errors';
import { unlessAborted } from '../../support/abortable';
import type { Condition } from '../store/store';
import { logUnlessAborted } from '../abort';
import { keyOf, MASTER_KEY, put, remove, type Command, type Order, type MemberId } from './records';
import type { Replica } from './replica';
import type { LeaseSession } from './lease-session';

/** Whether a job acts as the master, and the signal that cancels it. */
export interface JobContext {
  readonly asMaster: boolean;
  readonly signal: AbortSignal;
}

const authority = ({ asMaster, from }: Order): Condition[] => (asMaster ? [{ key: MASTER_KEY, lease: from }] : []);

/** Resolves to the outcome, or to undefined if the recipient has left without giving one. */
export async function sendOrder(
  session: LeaseSession,
  replica: Replica,
  { asMaster, signal }: JobContext,
  recipient: MemberId,
  command: Command,
): Promise<string | undefined> {
  signal.throwIfAborted();
  const name = randomUUID();
  const order = { from: session.id, to: recipient.session, asMaster, command };
  const outcome = () => replica.tables.orders.get(name)?.outcome;
  // A failed condition needs no handling: an earlier try got through, or the master's signal is about to abort.
  const sent = session.commit(
    [{ key: keyOf('orders', name), value: undefined }, ...authority(order)],
    [put('orders', name, order, session.id)],
  );
  try {
    await unlessAborted(sent, signal);
    await replica.changes.until(() => outcome() !== undefined || !replica.isCurrentMember(recipient), signal);
    return outcome();
  } finally {
    sent
      .then(() => session.commit([], [remove('orders', name)]))
      .catch(logUnlessAborted(session.log, 'removing an order'));
  }
}

/** Carries out the orders for this session, each once. `execute` gives the outcome, or undefined to give none. */
export function receiveOrders(
  session: LeaseSession,
  replica: Replica,
  execute: (command: Command) => Promise<string | undefined>,
  afterwards: (command: Command) => void,
): void {
  const { orders } = replica.tables;
  const seen = new Set<string>();
  const carryOut = async (name: string, order: Order) => {
    const unchanged = replica.unchanged('orders', name);
    // The replica may be behind, so the store is asked whether the order still stands.
    if (!(await session.commit([unchanged, ...authority(order)], []))) return;
    const outcome = await execute(order.command).catch(errorMessage);
    if (outcome === undefined) return;
    await session.commit([unchanged], [put('orders', name, { ...order, outcome }, order.from)]);
    afterwards(order.command);
  };
  const consider = (name: string) => {
    const order = orders.get(name);
    if (!order) seen.delete(name);
    if (order?.to !== session.id || seen.has(name)) return;
    seen.add(name);
    carryOut(name, order).catch(logUnlessAborted(session.log, 'an order'));
  };
  for (const name of orders.keys()) consider(name);
  replica.changes.add((rows) => {
    for (const { table, name } of rows) if (table === 'orders') consider(name);
  }, session.signal);
}
