import { MAX_MULTICALL_CALLS } from '../../../rpc/limits';
import { program, startDaemon } from '../../support/daemon';
import { until } from '../../support/until';

test('names that JavaScript objects inherit are ordinary names', async () => {
  const options = { environment: '__proto__="x"', stdout_logfile: '@DIR@/env' };
  const daemon = await startDaemon([program('__proto__', 'sh -c "env; exec sleep 600"', options)]);
  await daemon.logged('__proto__=x\n', 'env');
  expect(await daemon.info('__proto__')).toMatchObject({ name: '__proto__', statename: 'RUNNING' });
  await expect(daemon.info('constructor')).rejects.toThrow('BAD_NAME: constructor');
  for (const name of ['supervisor.__proto__', 'constructor.name', '__proto__.toString']) {
    await expect(daemon.call(name)).rejects.toThrow('UNKNOWN_METHOD');
  }
});

test('arguments of the wrong type are faults', async () => {
  const daemon = await startDaemon([]);
  await expect(daemon.info(5)).rejects.toThrow('BAD_NAME: 5');
  await expect(daemon.info(['a'])).rejects.toThrow('INCORRECT_PARAMETERS');
});

test('sizes of 2 GB and more can be reported', async () => {
  const daemon = await startDaemon([program('a', 'true', { stdout_logfile_maxbytes: '3GB' })]);
  expect(await daemon.call('getAllConfigInfo')).toMatchObject([{ stdout_logfile_maxbytes: 3 * 2 ** 30 }]);
});

test('input waits for a program that is slow to read it, up to a limit', async () => {
  const command = 'sh -c "until [ -e go ]; do sleep 0.05; done; head -c 1000000 | wc -c"';
  const daemon = await startDaemon([program('a', command, { stdout_logfile: '@DIR@/out' }), program('deaf')]);
  await daemon.call('sendProcessStdin', 'a', 'x'.repeat(1_000_000));
  daemon.write('go', '');
  await daemon.logged('1000000', 'out');
  const send = () => daemon.call('sendProcessStdin', 'deaf', 'x'.repeat(9_000_000));
  await send().then(send);
  await expect(send()).rejects.toThrow('FAILED: deaf has yet to read');
});

test.each([
  [false, '3.0'],
  [true, ['3.0']],
])('with multicall_wrap=%s a result is %j', async (wrap, result) => {
  const daemon = await startDaemon([], { supervisord: { multicall_wrap: wrap } });
  const calls = [{ methodName: 'supervisor.getVersion' }, { methodName: 'no.such' }];
  expect(await daemon.call('system.multicall', calls)).toEqual([
    result,
    { faultCode: 1, faultString: 'UNKNOWN_METHOD' },
  ]);
});

test('a multicall past the limit makes none of its calls', async () => {
  const daemon = await startDaemon([program('a')]);
  const calls = [{ methodName: 'supervisor.stopAllProcesses' }, ...Array(MAX_MULTICALL_CALLS).fill(0)];
  await expect(daemon.call('system.multicall', calls)).rejects.toThrow(`at most ${MAX_MULTICALL_CALLS} calls`);
  expect((await daemon.info('a')).statename).toBe('RUNNING');
});

test('many waiting calls block no other, and all are answered', async () => {
  const command = `sh -c "trap '' TERM; echo up; until [ -e go ]; do sleep 0.1; done"`;
  const pool = { numprocs: 20, process_name: '%(process_num)d', stopwaitsecs: 600, stdout_logfile: '@DIR@/out' };
  const daemon = await startDaemon([program('p', command, pool)]);
  await daemon.logged('up\n'.repeat(20), 'out');
  const stops = Array.from({ length: 20 }, (_, number) => daemon.call('stopProcess', `p:${number}`));
  await until(async () => (await daemon.call('getAllProcessInfo')).every(({ statename }) => statename === 'STOPPING'));
  daemon.write('go', '');
  expect(await Promise.all(stops)).toEqual(Array(20).fill(true));
});
