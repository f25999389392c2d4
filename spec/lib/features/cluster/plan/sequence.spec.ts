import fc from 'fast-check';
import { startSteps, stopSteps } from '../../../../../lib/features/cluster/plan/sequence';

const anyItems = fc.array(fc.record({ rules: fc.record({ startSequence: fc.nat(12), stopSequence: fc.nat(12) }) }));

test.each([
  ['start steps rise, and leave out rank 0', startSteps, ({ rules }) => rules.startSequence, 1],
  ['stop steps fall, and leave out nothing', stopSteps, ({ rules }) => -rules.stopSequence, -Infinity],
])('%s', (_, stepsOf, rankOf, least) => {
  const check = (items) => {
    const steps = stepsOf(items);
    const wanted = items.filter((item) => rankOf(item) >= least);
    expect(steps.flat()).toEqual(wanted.sort((a, b) => rankOf(a) - rankOf(b)));
    expect(steps.map((step) => new Set(step.map(rankOf)).size)).toEqual([...new Set(wanted.map(rankOf))].map(() => 1));
  };
  fc.assert(fc.property(anyItems, check));
});
