import { LeaseSession } from '../../../../../lib/features/cluster/coordination/lease-session';
import { onCleanup } from '../../../../support/scratch';
import { until } from '../../../../support/until';

/** A six-second lease, asked for at 0, whose first renewal is sent at 1000 and answered when the spec says. */
async function renewing(strict) {
  const [timers, answers] = [new Map(), []];
  let now = 1000;
  const at = (deadline, callback) => timers.set(callback, deadline) && (() => timers.delete(callback));
  const store = { leaseSeconds: 6, renew: () => new Promise((resolve) => answers.push(resolve)) };
  const session = new LeaseSession({ identifier: 'a', session: '1' }, 0, {
    store,
    strict,
    clock: { now: () => now, at },
  });
  onCleanup(() => session.end('done'));
  await until(() => answers.length > 0);
  return {
    session,
    moveTo: (time) => (now = time),
    runTimers: () => [...timers].forEach(([callback, deadline]) => deadline <= now && callback()),
    answer: async (alive) => answers.shift()(alive) ?? new Promise(setImmediate),
    nextRenewal: () => until(() => answers.length > 0),
  };
}

test('deadlines count from when a renewal was sent, however late its answer, and leave time to kill', async () => {
  const { session, moveTo, runTimers, answer } = await renewing(true);
  moveTo(3900);
  await answer(true);
  moveTo(4999);
  runTimers();
  expect([session.isFresh, session.killDeadline]).toEqual([true, 6000]);
  moveTo(5000);
  expect([session.isFresh, session.signal.aborted]).toEqual([false, false]);
  runTimers();
  expect(session.signal.aborted).toBe(true);
});

test('a lease that is gone leaves no time at all', async () => {
  const { session, answer } = await renewing(true);
  await answer(false);
  expect([session.signal.aborted, session.killDeadline]).toEqual([true, 0]);
});

test('without fencing, a session carries on if its lease has survived', async () => {
  const { session, moveTo, runTimers, answer, nextRenewal } = await renewing(false);
  moveTo(60_000);
  runTimers();
  await answer(true);
  expect(session.isFresh).toBe(false);
  await nextRenewal();
  await answer(true);
  expect(session.isFresh).toBe(true);
});
