import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { program, run, startDaemon, testAsRoot } from '../../support/daemon';
import { install } from '../../support/handover';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';

const HOUR = 3600_000;

/** A zone file of version 1, with one offset and no transitions. */
function zoneFile(hours) {
  const file = Buffer.alloc(54);
  file.write('TZif');
  file.writeInt32BE(1, 36);
  file.writeInt32BE(4, 40);
  file.writeInt32BE(hours * 3600, 44);
  file.write('ABC', 50);
  return file;
}

/** In hours, to the nearest quarter. */
function offsetOf(line) {
  const shown = Date.parse(`${line.slice(0, 19).replace(' ', 'T')}Z`);
  return Math.round(((shown - Date.now()) / HOUR) * 4) / 4;
}

test.each([
  [{ TZ: 'IST-5:30' }, 5.5],
  [{ TZ: '<-0330>3:30' }, -3.5],
  [{ TZ: ':@DIR@/zones/Here' }, 9.75],
  [{ TZ: 'Here', TZDIR: '@DIR@/zones' }, 9.75],
])('logs and status follow %j', async (variables, hours) => {
  const files = scratch();
  files.write('zones/Here', zoneFile(9.75));
  const env = JSON.parse(JSON.stringify(variables).replace('@DIR@', files.dir));
  const keys = { log_timestamps: true, stdout_logfile: '@DIR@/out' };
  const daemon = await startDaemon([program('a', 'echo hello', keys)], { files, env });
  expect(offsetOf(await daemon.logged('spawned'))).toBe(hours);
  expect(offsetOf(await daemon.logged('hello', 'out'))).toBe(hours);
  const { stop, description } = await daemon.reaches('a', 'EXITED');
  const format = { timeZone: 'UTC', hour: '2-digit', minute: '2-digit' } as const;
  const time = new Date(stop * 1000 + hours * HOUR).toLocaleTimeString('en-US', format).replace(/\s/, ' ');
  expect(description.slice(7)).toBe(time);
});

test.each([
  ['with the addon', true, 'ABC-5:30'],
  ['without it', false, 'Asia/Kolkata'],
])('supervisorctl prints local times %s', async (_, hasAddon, TZ) => {
  const daemon = await startDaemon([]);
  install(daemon, 'client');
  if (!hasAddon) rmSync(daemon.path('client/build/addon.node'));
  const args = ['-c', daemon.path('supervisord.conf'), 'listen'];
  const ctl = run(daemon.path('client/bin/supervisorctl'), args, { env: { ...process.env, TZ } });
  await until(async () => (await daemon.call('sendRemoteCommEvent', 'hello', '')) && ctl.stdout.includes('hello'));
  const ahead = Date.parse(`1970-01-01T${ctl.stdout.slice(0, 8)}Z`) - Date.now();
  expect(((Math.round((ahead / HOUR) * 4) % 96) + 96) / 4).toBe(5.5);
});

test('cron follows a POSIX rule', async () => {
  const hour = new Date(Date.now() + 11.5 * HOUR).getUTCHours();
  const job = program('a', 'true', { cron: `* * ${hour},${(hour + 1) % 24} * * *` });
  const daemon = await startDaemon([job], { env: { TZ: 'ABC-11:30' } });
  expect(await daemon.logged('spawned')).toContain("spawned: 'a'");
});

testAsRoot('a mounted /etc/localtime counts, and so does a change to it', async () => {
  const files = scratch();
  files.write('zone', zoneFile(9));
  const mount = 'mount --bind zone /etc/localtime && exec "$@"';
  const wrapper = ['unshare', '--mount', 'sh', '-c', mount, 'sh'];
  const daemon = await startDaemon([], { files, wrapper, env: { TZ: undefined } });
  expect(offsetOf(await daemon.logged('started with pid'))).toBe(9);
  await until(async () => {
    // The C library compares the time of the last change in whole seconds.
    writeFileSync(files.path('zone'), zoneFile(-4));
    process.kill(daemon.pid, 'SIGUSR2');
    await daemon.call('getState');
    return offsetOf(readFileSync(files.path('supervisord.log'), 'utf8').trimEnd().split('\n').at(-1)) === -4;
  });
});
