import { bin, configure, program, run, startDaemon } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';
import { gate, service, sh } from './support';

const ESSENTIAL = { essential: true, autorestart: false, startretries: 0 };
const UNHEALTHY = { liveness_check_script: 'false', liveness_check_failure_threshold: 1 };

test.each([
  ['an expected exit', 0, 'true', {}],
  ['an exit code', 42, sh('exit 42'), {}],
  ['a signal', 137, sh('kill -9 $$'), {}],
  ['a missing command', 1, '/nowhere', {}],
  ['a failed start', 5, sh('exit 5'), { startsecs: 30 }],
  ['an exit with 0 that came too soon', 1, 'true', { startsecs: 30 }],
  ['a stop for ill health', 1, 'sleep 600', { ...UNHEALTHY, liveness_check_failure_action: 'stop' }],
])('after %s the daemon exits with %d', async (_, code, command, options) => {
  const config = configure(scratch(), [program('main', command, { ...ESSENTIAL, ...options })]);
  expect(await run(bin('supervisord'), ['-n', '-c', config]).exited).toBe(code);
});

test('the others are stopped in order first', async () => {
  const daemon = await startDaemon([
    program('main', sh(`${gate('go')}; exit 3`), ESSENTIAL),
    program('b', service('b')),
  ]);
  await daemon.logged('start b', 'order');
  daemon.write('go', '');
  expect(await daemon.exited).toBe(3);
  expect(daemon.read('order')).toContain('stop b');
});

test('autorestart, stop, restart, update and reload are not the end', async () => {
  const daemon = await startDaemon([program('main', 'sleep 600', { essential: true })]);
  const replaced = async (action) => {
    const { pid } = await daemon.reaches('main', 'RUNNING');
    await action(pid);
    await until(async () => ![pid, 0].includes((await daemon.info('main')).pid));
  };
  await replaced((pid) => process.kill(pid));
  await replaced(() => daemon.ctl('restart', 'main'));
  configure(daemon.files, [program('main', 'sleep 601', ESSENTIAL)]);
  await replaced(() => daemon.ctl('update'));
  await replaced(() => daemon.call('restart'));
  await daemon.call('shutdown');
  expect(await daemon.exited).toBe(0);
});
