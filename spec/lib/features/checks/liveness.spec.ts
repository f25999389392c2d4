import { program, startDaemon } from '../../../support/daemon';
import { until } from '../../../support/until';
import { gate, service, sh } from '../support';

const check = (script, options = {}) => ({ liveness_check_script: script, liveness_check_period: 0.05, ...options });

test('restarts only after enough failures in a row', async () => {
  const failing = sh('echo >> checks; case $(wc -l < checks) in 1|2|4|5|6) exit 1;; esac');
  const daemon = await startDaemon([program('a', 'sleep 600', check(failing))]);
  const log = await daemon.logged(/spawned[^]*spawned/);
  expect(log.match(/\d of 3|restarting a/g)).toEqual([
    '1 of 3',
    '2 of 3',
    '1 of 3',
    '2 of 3',
    '3 of 3',
    'restarting a',
  ]);
  await daemon.reaches('a', 'RUNNING');
});

test('a check that hangs has failed, and the action can be to stop', async () => {
  const options = { liveness_check_timeout: 0.1, liveness_check_failure_action: 'stop' };
  const daemon = await startDaemon([program('a', 'sleep 600', check('sleep 600', options))]);
  await daemon.reaches('a', 'STOPPED');
  await daemon.logged('(3 of 3): timed out after 0.1 s');
});

test('a stop in the middle of such a restart is final', async () => {
  const daemon = await startDaemon([program('a', service('a', gate('go')), { ...check('false'), stopwaitsecs: 60 })]);
  await daemon.reaches('a', 'STOPPING');
  await daemon.call('stopProcess', 'a', false);
  daemon.write('go', '');
  await until(async () => (await daemon.info('a')).statename !== 'STOPPING');
  expect(await daemon.info('a')).toMatchObject({ statename: 'STOPPED' });
});
