// The results that spec/rpc/contract/results.spec.ts cannot get from a cluster of one.
import { callChecked } from '../../rpc/contract/support';
import { testAsRoot } from '../../support/daemon';
import { createWorld } from './world';

testAsRoot('in a conflict, methods answer as the contract says', async () => {
  const world = await createWorld({
    members: 1,
    groups: { app: { job: {} } },
    rules: { app: { start_sequence: 1, programs: { job: { start_sequence: 1, identifiers: 'b,a' } } } },
  });
  const [a] = await world.startAll();
  await world.runsOn(a, 'app:job', 'b');
  await a.call('startProcess', 'app:job');
  await a.inState('CONCILIATION');
  await callChecked(a, 'supvisors.get_conflicts');
  await callChecked(a, 'supvisors.get_all_inner_process_info', 'b');
  expect((await callChecked(a, 'extended.getClusterOverview')).conflicts).toHaveLength(1);
  expect(await callChecked(a, 'supvisors.conciliate', 'USER')).toBe(false);
  expect(await callChecked(a, 'supvisors.conciliate', 'STOP')).toBe(true);
});
