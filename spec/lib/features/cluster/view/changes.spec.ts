import { changesBetween } from '../../../../../lib/features/cluster/view/changes';
import { pictureOf, report } from '../support';

const RULES = { app: { programs: { job: { start_sequence: 1, required: true, expected_loading: 5 } } } };
const changes = ['STARTING', 'RUNNING'].map((state, now) => ({ state, now, pid: 7, expected: true }));
const RUNNING = [report('a', 'job', { state: 'RUNNING', changes })];

function told(before, after) {
  return [...changesBetween(before, after)].map(({ header, body }) => `${header} ${body.statename ?? body.state}`);
}

test('every state that a process went through is an event, even if one report brought them all', () => {
  const [stopped, running] = [pictureOf(RULES, [report('a', 'job')]), pictureOf(RULES, RUNNING)];
  const expected = ['event 10', 'event 20', 'process RUNNING', 'application RUNNING', 'instance RUNNING'];
  expect(told(stopped, running)).toEqual(expected);
  expect(told(running, pictureOf(RULES, RUNNING))).toEqual([]);
});

test('a process is FATAL once its instance is gone, and DELETED once its reports are', () => {
  const [running, lost] = [pictureOf(RULES, RUNNING), pictureOf(RULES, RUNNING, { b: {}, c: {} })];
  expect(told(running, lost)).toEqual(['event 200', 'process FATAL', 'application STOPPED', 'instance SILENT']);
  expect(lost.applications.get('app').majorFailure).toBe(true);
  expect(told(running, pictureOf(RULES, [])).slice(0, 3)).toEqual([
    'event -1',
    'process DELETED',
    'application DELETED',
  ]);
});
