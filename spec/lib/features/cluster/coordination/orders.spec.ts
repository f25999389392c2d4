import { receiveOrders, sendOrder } from '../../../../../lib/features/cluster/coordination/orders';
import { put } from '../../../../../lib/features/cluster/coordination/records';
import { Replica } from '../../../../../lib/features/cluster/coordination/replica';
import { LeaseSession } from '../../../../../lib/features/cluster/coordination/lease-session';
import { MemoryStore } from '../../../../../lib/features/cluster/store/memory-store';
import { systemClock } from '../../../../../lib/os/clock';
import { onCleanup } from '../../../../support/scratch';
import { until } from '../../../../support/until';

async function threeInstances() {
  const store = new MemoryStore();
  const join = async (identifier) => {
    const memberId = { identifier, session: await store.grant() };
    const replica = new Replica({ write() {} });
    await store.commit([], [put('members', identifier, memberId, memberId.session)]);
    store.follow((update) => replica.apply(update));
    const session = new LeaseSession(memberId, 0, {
      store,
      replica,
      log: { write() {} },
      clock: systemClock,
      strict: true,
    });
    onCleanup(() => session.end('done'));
    return { memberId, replica, session };
  };
  const [first, second, worker] = [await join('first'), await join('second'), await join('worker')];
  const obeyed = [];
  const execute = async ({ namespec }) => obeyed.push(namespec) && 'done';
  return {
    store,
    first,
    second,
    worker,
    obeyed,
    crown: ({ memberId }) => store.commit([], [put('roles', 'master', memberId, memberId.session)]),
    listen: () => receiveOrders(worker.session, worker.replica, execute, () => undefined),
    order: ({ session, replica }, namespec) =>
      sendOrder(session, replica, { asMaster: true, signal: session.signal }, worker.memberId, {
        kind: 'stop',
        namespec,
      }),
  };
}

test("a deposed master's orders are rejected, whether given before or after it fell", async () => {
  const { first, second, worker, obeyed, crown, listen, order } = await threeInstances();
  await crown(first);
  order(first, 'before').catch(() => undefined);
  await until(() => worker.replica.tables.orders.size === 1);
  await crown(second);
  listen();
  order(first, 'after').catch(() => undefined);
  expect(await order(second, 'rightful')).toBe('done');
  expect(obeyed).toEqual(['rightful']);
  await until(() => worker.replica.tables.orders.size === 1);
});

test('an order to an instance that leaves has no outcome', async () => {
  const { store, first, worker, crown, order } = await threeInstances();
  await crown(first);
  const outcome = order(first, 'unheard');
  await store.revoke(worker.memberId.session);
  expect(await outcome).toBeUndefined();
});
