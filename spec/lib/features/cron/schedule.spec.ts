import { Schedule } from '../../../../lib/features/cron/schedule';

const HOUR = 3600_000;
const [SPRING, AUTUMN] = [Date.parse('2027-03-28T01:00Z'), Date.parse('2027-10-31T01:00Z')];
const berlin = (wallTime) => (wallTime >= SPRING && wallTime < AUTUMN ? 2 * HOUR : HOUR);

/** As local times with their offsets. Nothing is carried from one step to the next, as if the daemon had restarted. */
function runsAround(text, change, step = 17 * 60_000) {
  const [schedule, runs] = [new Schedule(text, berlin), []];
  for (let now = change - 2 * HOUR; now < change + 2 * HOUR - 1;) {
    const until = Math.min(now + step, change + 2 * HOUR - 1);
    const run = schedule.firstRun(now, until);
    if (run !== undefined)
      runs.push(`${new Date(run + berlin(run)).toISOString().slice(11, 16)}+${berlin(run) / HOUR}`);
    now = run ?? until;
  }
  return runs.join(' ');
}

test.each([
  ['30 2 * * *', '03:00+2', '02:30+2'],
  ['0 2 * * *', '03:00+2', '02:00+2'],
  ['0 3 * * *', '03:00+2', '03:00+1'],
  ['0 2,3 * * *', '03:00+2', '02:00+2 03:00+1'],
  ['30 2,14 * * *', '03:00+2', '02:30+2'],
  ['15,45 2 * * *', '03:00+2', '02:15+2 02:45+2'],
  ['30 1-3 * * *', '01:30+1 03:00+2 03:30+2', '01:30+2 02:30+2 03:30+1'],
  ['0 30 0-4/2 * * sun', '00:30+1 03:00+2 04:30+2', '02:30+2'],
  ['30 2 * * mon', '', ''],
  ['30 * * * *', '00:30+1 01:30+1 03:30+2 04:30+2', '01:30+2 02:30+2 02:30+1 03:30+1'],
  ['@hourly', '01:00+1 03:00+2 04:00+2', '02:00+2 02:00+1 03:00+1'],
  ['*/30 2 * * *', '', '02:00+2 02:30+2 02:00+1 02:30+1'],
])('%s runs at "%s" when an hour is skipped, and at "%s" when one repeats', (text, spring, autumn) => {
  for (const step of [30_000, 17 * 60_000, 4 * HOUR]) {
    expect([runsAround(text, SPRING, step), runsAround(text, AUTUMN, step)]).toEqual([spring, autumn]);
  }
});

test('after the clock is set back a fixed time does not come again, unless that is by over three hours', () => {
  const noon = Date.parse('2027-01-01T12:00Z');
  const firstRun = (text, back) => new Schedule(text, () => 0).firstRun(noon - back, noon + HOUR / 2, noon);
  expect(firstRun('0 11,12 * * *', 2 * HOUR)).toBeUndefined();
  expect(firstRun('0,10 12 * * *', 2 * HOUR)).toBe(noon + 10 * 60_000);
  expect(firstRun('0 12 * * *', 4 * HOUR)).toBe(noon);
  expect(firstRun('0 * * * *', 2 * HOUR)).toBe(noon - HOUR);
});
