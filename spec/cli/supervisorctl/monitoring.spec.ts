import { printed, startCtl } from '../../support/console';
import { program, startDaemon } from '../../support/daemon';
import { until } from '../../support/until';

async function listening(daemon, ...args) {
  const listener = startCtl(daemon, '-u', 'me', '-p', 'secret', 'listen', ...args);
  await until(() => daemon.call('sendRemoteCommEvent', 'ping', 'a\nb').then(() => listener.stdout));
  return listener;
}

test('listen prints events from a unix socket, as text or JSON', async () => {
  const daemon = await startDaemon([program('web'), program('db')], { server: { username: 'me', password: 'secret' } });
  const [text, json] = [await listening(daemon), await listening(daemon, '--json', 'web')];
  await daemon.call('stopProcess', 'db');
  await daemon.call('stopProcess', 'web');
  await printed(text, 'PROCESS_STATE_STOPPED processname:db groupname:db from_state:STOPPING pid:');
  expect(text.stdout).toMatch(/^\d\d:\d\d:\d\d REMOTE_COMMUNICATION type:ping data:"a\\nb"\n/);
  text.child.kill('SIGINT');
  expect(await text.exited).toBe(0);

  await daemon.call('shutdown');
  const { code, stdout, stderr } = await json.finished;
  const events = stdout.trim().split('\n').map(JSON.parse);
  expect(events.flatMap(({ processname }) => processname ?? [])).toEqual(['web', 'web']);
  expect(events.at(-1).eventname).toBe('SUPERVISOR_STATE_CHANGE_STOPPING');
  expect([code, stderr]).toEqual([1, 'The daemon has gone.\n']);
});

test('listen goes on after an upgrade, and says that it may have missed something', async () => {
  const daemon = await startDaemon([]);
  const listener = await listening(daemon);
  expect((await daemon.ctl('upgrade')).code).toBe(0);
  await until(() => daemon.call('sendRemoteCommEvent', 'later', '').then(() => listener.stdout.includes('later')));
  expect(listener.stderr).toContain('events may have been missed');
});

test('listen and top refuse names that do not exist', async () => {
  const { ctl } = await startDaemon([]);
  expect(await ctl('listen', '--events', 'x')).toMatchObject({ code: 2, stdout: 'Error: there is no event named X\n' });
  expect(await ctl('listen', 'x')).toMatchObject({ code: 4, stdout: 'x: ERROR (no such process)\n' });
  expect(await ctl('top', 'x')).toMatchObject({ code: 4, stdout: 'x: ERROR (no such process)\n' });
  expect(await ctl('top', '--sort', 'x')).toMatchObject({ code: 2 });
});

test('top prints one table into a pipe, the busiest first', async () => {
  const daemon = await startDaemon([program('calm'), program('wild', 'sh -c "while :; do :; done"')]);
  await until(async () =>
    /LAST EXIT\nwild +RUNNING +\d+ +[\d.]+% +[\d.]+ .B .*\ncalm/.test((await daemon.ctl('top')).stdout),
  );
  const { code, stdout } = await daemon.ctl('top', '--sort', 'name');
  expect(code).toBe(0);
  expect(stdout).toMatch(/2 of 2 running\nCPU .*\nMemory [^]*\ncalm.*\nwild/);
});
