import fc from 'fast-check';
import { planUpdate } from '../../../lib/changes/plan-update';

const group = (name, dependsOn) => ({ name, programs: [{ name, processes: [{ dependsOn }] }] });

/** By index, what each needs among the earlier ones, and whether it has changed. */
const graphs = fc.array(fc.record({ needs: fc.array(fc.nat()), isChanged: fc.boolean() }), { maxLength: 12 });

test('each changed group is replaced before what it needs, and starts after that', () => {
  fc.assert(
    fc.property(graphs, (nodes) => {
      const needs = nodes.map((node, index) => (index === 0 ? [] : node.needs.map((other) => other % index)));
      const groups = needs.map((others, index) => group(String(index), others.map(String)));
      const changed = groups.filter((_, index) => nodes[index].isChanged).map(({ name }) => name);
      const stages = planUpdate({ added: [], changed, removed: [] }, groups, groups);
      const stageOf = (list, index) => stages.findIndex((stage) => stage[list].includes(String(index)));
      const closure = (index) => [...new Set(needs[index].flatMap((other) => [other, ...closure(other)]))];

      expect(stages.flatMap(({ started }) => started).sort()).toEqual(changed.toSorted());
      for (const index of changed.map(Number)) {
        const needed = closure(index).filter((other) => nodes[other].isChanged);
        for (const other of needed) expect(stageOf('replaced', index)).toBeLessThan(stageOf('replaced', other));
        const last = Math.max(...[index, ...needed].map((each) => stageOf('replaced', each)));
        expect(stageOf('started', index)).toBe(last);
      }
    }),
  );
});

test('groups that need each other are replaced together', () => {
  const [before, after] = [
    [group('a', ['b']), group('b', [])],
    [group('a', []), group('b', ['a'])],
  ];
  expect(planUpdate({ added: [], changed: ['a', 'b'], removed: [] }, before, after)).toEqual([
    { replaced: ['a', 'b'], started: ['a', 'b'] },
  ]);
});
