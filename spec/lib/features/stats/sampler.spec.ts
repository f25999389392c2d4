import { LINGER_MILLISECONDS, Sampler } from '../../../../lib/features/stats/sampler';

function setUp(isAlwaysWanted = false) {
  const clock = {
    now: () => Date.now(),
    at(deadline, callback) {
      const timer = setTimeout(callback, deadline - Date.now());
      return () => clearTimeout(timer);
    },
  };
  const readings = [];
  const read = async (isFirst) => void readings.push(isFirst);
  return { readings, sampler: new Sampler(clock, read, () => isAlwaysWanted) };
}

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test('it has no timer before the first look, nor soon after the last', async () => {
  const { sampler, readings } = setUp();
  expect(jest.getTimerCount()).toBe(0);
  for (let round = 0; round < 2; round++) {
    void sampler.demand();
    void sampler.demand();
    await jest.advanceTimersByTimeAsync(LINGER_MILLISECONDS + 2000);
    expect(readings.splice(0)).toEqual([true, false, false, false, false, false]);
    expect(jest.getTimerCount()).toBe(0);
  }
});

test('it goes on if it is always wanted, until it is closed', async () => {
  const { sampler, readings } = setUp(true);
  void sampler.demand();
  await jest.advanceTimersByTimeAsync(60_000);
  expect(readings).toHaveLength(31);
  sampler.close();
  await jest.advanceTimersByTimeAsync(0);
  expect(jest.getTimerCount()).toBe(0);
});

test('closing does not leave a reader waiting', async () => {
  const { sampler } = setUp();
  const waiting = sampler.demand();
  sampler.close();
  await expect(waiting).resolves.toBeUndefined();
});
