import { asInstance, supvisors } from '../../../support/cluster';
import { bin, configure, program, run, startDaemon } from '../../../support/daemon';
import { scratch } from '../../../support/scratch';
import { until } from '../../../support/until';

const isClustered = async (daemon) => (await daemon.call('extended.getSession')).clustered;

test('a section that is added takes effect at a reload, and not at a reread', async () => {
  const daemon = asInstance(await startDaemon([program('a')]));
  configure(daemon.files, [program('a'), supvisors()]);
  await daemon.call('reloadConfig');
  expect(await isClustered(daemon)).toBe(false);
  await daemon.call('restart');
  await until(() => isClustered(daemon));
  await daemon.inState('OPERATION');
});

test('a reread passes over a broken option, and a reload refuses it and stops nothing', async () => {
  const daemon = asInstance(await startDaemon([program('a'), supvisors()]));
  const { pid } = await daemon.reaches('a', 'RUNNING');
  configure(daemon.files, [program('a'), supvisors({ etcd_lease: 1 })]);
  expect(await daemon.call('reloadConfig')).toEqual([[[], [], []]]);
  await expect(daemon.call('restart')).rejects.toThrow(
    /etcd_lease: 1 is not between.*\n {2}in \[rpcinterface:supvisors\] at /,
  );
  expect((await daemon.info('a')).pid).toBe(pid);
  await daemon.inState('OPERATION');
});

test.each(['-n', '--check'])('supervisord %s refuses a second section', async (flag) => {
  const config = configure(scratch(), [supvisors(), supvisors().replace(':supvisors]', ':other]')]);
  const { code, stderr } = await run(bin('supervisord'), [flag, '-c', config]).finished;
  expect(stderr).toMatch(/only one section may use the Supvisors factory\n {2}in \[rpcinterface:other\]/);
  expect(code).toBe(2);
});

test('a logfile that cannot be opened is blamed on the section', async () => {
  const config = configure(scratch(), [supvisors({ logfile: '@DIR@/missing/cluster.log' })]);
  const { code, stderr } = await run(bin('supervisord'), ['-n', '-c', config]).finished;
  expect(stderr).toMatch(/ENOENT.*missing.*\n {2}in \[rpcinterface:supvisors\] at /);
  expect(code).toBe(2);
});
