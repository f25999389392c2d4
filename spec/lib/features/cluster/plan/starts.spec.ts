import { predictSequence } from '../../../../../lib/features/cluster/plan/starts';
import { pictureOf, report } from '../support';

const everywhere = (names, fields = {}) =>
  ['a', 'b', 'c'].flatMap((host) => names.map((name, index) => report(host, name, { index, ...fields })));

function foretell(rules, reports, { strategy = 'CONFIG', present = undefined } = {}) {
  const view = pictureOf(rules, reports, present);
  const planningInput = { view, pending: [], strategy, local: 'a' };
  const assignments = [...view.applications.values()].flatMap((each) => predictSequence(planningInput, each));
  return assignments.map(({ identifier = '-' }) => identifier).join('');
}

const all = (rules, own = {}) => ({ '~app': { ...own, programs: { '~.': { start_sequence: 1, ...rules } } } });
const FOUR = everywhere(['p0', 'p1', 'p2', 'p3']);

test.each([
  ['*', 'aaaa'],
  ['nowhere,c,b', 'cccc'],
  ['host-b', 'bbbb'],
  ['#', 'abca'],
  ['@', 'abc-'],
  ['#,c,a', 'caca'],
])('identifiers %s place four processes on %s', (identifiers, places) => {
  expect(foretell(all({ identifiers }), FOUR)).toBe(places);
});

test('absent, leaving and disabled instances are passed over, and stereotypes name instances', () => {
  const reports = FOUR.map((each) => ({ ...each, disabled: each.identifier === 'c' && each.name === 'p1' }));
  expect(foretell(all({}), reports, { present: { b: { leaving: true }, c: {} } })).toBe('c-cc');
  expect(foretell(all({ identifiers: 'gpu' }), FOUR, { present: { a: {}, b: { stereotypes: ['gpu'] } } })).toBe('bbbb');
});

test('a confined application stays together, by its number or with what already runs', () => {
  const rules = (identifiers) => all({ expected_loading: 10 }, { distribution: 'SINGLE_INSTANCE', identifiers });
  const numbered = ['app_02', 'app-3'].flatMap((group) => everywhere(['p0', 'p1'], { group }));
  const running = [...FOUR, report('c', 'p2', { state: 'RUNNING' })];
  expect(foretell(all({ expected_loading: 10 }), FOUR, { strategy: 'LESS_LOADED' })).toBe('abca');
  expect(foretell(rules('#'), numbered, { strategy: 'LESS_LOADED' })).toBe('ccbb');
  expect(foretell(rules('*'), running, { strategy: 'LESS_LOADED' })).toBe('cccc');
});
