import { HookList } from '../../../lib/process/hook-list';

test('hooks run by stage whenever they were added, and within a stage in the order added', () => {
  const list = new HookList();
  const stages = ['reporting', 'default', 'dependencies', 'default', 'predecessors', 'ownership'];
  const removers = stages.map((stage, index) => list.add({ name: `${stage} ${index}` }, stage));
  const names = () => list.inOrder.map(({ name }) => name);
  expect(names()).toEqual(['ownership 5', 'dependencies 2', 'predecessors 4', 'default 1', 'default 3', 'reporting 0']);
  removers[1]();
  expect(names()).toEqual(['ownership 5', 'dependencies 2', 'predecessors 4', 'default 3', 'reporting 0']);
});
