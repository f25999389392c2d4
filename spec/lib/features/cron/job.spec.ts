import { Job } from '../../../../lib/features/cron/job';
import { fakeWorld } from '../../../support/fake-world';

jest.mock('../../../../lib/os/local-time', () => ({ utcOffset: () => 0 }));

const at = (time) => Date.parse(`2027-01-10T${time}Z`);

function jobAt(text, time) {
  const { clock } = fakeWorld();
  const runs = [];
  const setClock = (to) => (clock.wallOffset = at(to) - clock.now());
  setClock(time);
  const run = () => runs.push(new Date(clock.wallTime()).toISOString().slice(11, 19));
  const job = new Job(text, clock, { lastRun: -Infinity }, undefined, run);
  return { job, runs, setClock, wait: (seconds) => clock.advance(seconds * 1000) };
}

test.each([
  ['*/5 * * * *', '12:02:00', '11:59:50', ['12:00:10']],
  ['0 12 * * *', '12:10:00', '11:59:50', ['12:00:10']],
  ['0 12 * * *', '12:00:02', '11:59:55', ['12:00:15']],
  ['0 12 * * *', '11:59:55', '11:59:50', ['12:00:00']],
  ['0 12 * * *', '11:59:55', '11:59:00', ['12:00:00']],
  ['*/5 * * * *', '11:59:55', '12:00:01', ['12:00:00']],
  ['*/5 * * * *', '11:59:55', '11:59:00', ['12:00:00', '12:00:00']],
])('%s, from %s and set back to %s ten seconds later, runs at %j', (text, from, to, expected) => {
  const { runs, setClock, wait } = jobAt(text, from);
  wait(10);
  setClock(to);
  wait(120);
  expect(runs).toEqual(expected);
});

test.each([
  ['12:00:01', []],
  ['13:00:00', ['12:00:00']],
])('with only a start at %s to go by, a noon job then runs at %j', (started, expected) => {
  const { job, runs, wait } = jobAt('0 12 * * *', '11:59:00');
  job.inferLastRun(at(started));
  wait(120);
  expect(runs).toEqual(expected);
});
