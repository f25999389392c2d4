import { packagePath } from '../../../../../lib/os/installation';
import { program, section, startDaemon } from '../../../../support/daemon';
import { scratch } from '../../../../support/scratch';
import { until } from '../../../../support/until';

const LISTENER = `const { listen, SupervisorClient } = require(${JSON.stringify(packagePath())});
let attempts = 0;
listen(async ({ fields, data }) => {
  if (++attempts === 1) throw new Error('not yet');
  console.log('handling', data);
  await new SupervisorClient().startProcess(fields.type);
}, { eventLength: process.argv[2] });`;

it.each(['characters', 'bytes'])('survives a throw and a console.log, counting %s', async (length) => {
  const files = scratch();
  const pool = section('eventlistener:l', {
    command: `${process.execPath} ${files.write('listener.js', LISTENER)} ${length}`,
    events: 'REMOTE_COMMUNICATION',
    event_length: length,
    stderr_logfile: '@DIR@/err',
  });
  const d = await startDaemon([pool, ...['a', 'b'].map((name) => program(name, 'sleep 600', { autostart: false }))], {
    files,
  });
  await d.client.sendRemoteCommEvent('a', '€😀');
  await d.client.sendRemoteCommEvent('b', 'second');
  await d.reaches('a', 'RUNNING');
  await d.reaches('b', 'RUNNING');
  await until(() => d.read('err').includes('second'));
  expect(d.read('err')).toMatch(/failed: Error: not yet.*\nhandling €😀\nhandling second\n$/s);
});
