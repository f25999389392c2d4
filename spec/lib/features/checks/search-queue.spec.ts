import { setImmediate as nextTurn } from 'node:timers/promises';
import { SearchQueue } from '../../../../lib/features/checks/search-queue';
import { onCleanup } from '../../../support/scratch';

/** Searches that never end, each holding the given memory. */
function endless(sizes) {
  const queue = new SearchQueue();
  const searches = sizes.map((size) => ({
    taken: 0,
    bytes: () => size,
    advance(budget) {
      this.taken += budget.steps;
      budget.steps = 0;
    },
  }));
  for (const search of searches) queue.add(search);
  onCleanup(() => searches.forEach((search) => queue.remove(search)));
  return { queue, searches, taken: () => searches.map(({ taken }) => taken) };
}

test.each([1, 8, 500])('%i searches share the same steps in a turn, evenly', async (count) => {
  const { taken } = endless(Array(count).fill(0));
  await nextTurn();
  expect(taken().reduce((sum, steps) => sum + steps)).toBe(200_000);
  for (let turn = 1; turn < 50; turn++) await nextTurn();
  expect(taken()).toEqual(Array(count).fill((50 * 200_000) / count));
});

test('only four large searches go on at a time, and small ones pass those that wait', async () => {
  const { queue, searches, taken } = endless([...Array(6).fill(1024 ** 2), 0]);
  await nextTurn();
  await nextTurn();
  expect(taken().map(Boolean)).toEqual([true, true, true, true, false, false, true]);
  queue.remove(searches[0]);
  await nextTurn();
  expect(taken().map(Boolean)).toEqual([true, true, true, true, true, false, true]);
});
