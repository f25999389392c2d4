import { needsDistribution, runningFailureStrategy } from '../../../../../lib/features/cluster/plan/failure-strategies';
import { pictureOf, report } from '../support';

test.each([
  [['CONTINUE'], true, 'CONTINUE'],
  [['CONTINUE', 'RESTART_PROCESS'], false, 'RESTART_PROCESS'],
  [['RESTART_PROCESS'], true, 'RESTART_APPLICATION'],
  [['RESTART_APPLICATION', 'STOP_APPLICATION', 'RESTART_PROCESS'], false, 'STOP_APPLICATION'],
  [['RESTART', 'SHUTDOWN', 'STOP_APPLICATION'], false, 'SHUTDOWN'],
])('%j, with the application stopped: %s, come to %s', (strategies, stopped, strategy) => {
  expect(runningFailureStrategy(strategies, stopped)).toBe(strategy);
});

test.each([
  ['never started', {}, {}, true],
  ['half started', { state: 'RUNNING', start: 1 }, {}, true],
  ['failed', { state: 'RUNNING', start: 1 }, { state: 'FATAL', start: 1 }, true],
  ['running', { state: 'RUNNING', start: 1 }, { state: 'RUNNING', start: 1 }, false],
  ['waiting for an exit', { state: 'EXITED', start: 1 }, { name: 'task', state: 'RUNNING', start: 1 }, true],
  ['finished', { state: 'EXITED', start: 1 }, { state: 'EXITED', start: 1 }, false],
  ['stopped by hand', { start: 1 }, {}, false],
])('whether a distribution takes up an application that is %s', (_, one, two, wanted) => {
  const rules = { app: { programs: { '~.': { start_sequence: 1 }, task: { start_sequence: 2, wait_exit: true } } } };
  const { applications } = pictureOf(rules, [report('a', 'one', one), report('a', 'two', two)]);
  expect(needsDistribution(applications.get('app'))).toBe(wanted);
});
