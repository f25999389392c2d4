import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { configure, control, program, run, startDaemon } from '../../support/daemon';
import { install } from '../../support/handover';
import { scratch } from '../../support/scratch';

/** A daemon started by way of the link `current`, which then turns to the release `new`. */
async function withNewRelease(launcher = []) {
  const files = scratch();
  install(files, 'old');
  install(files, 'new');
  symlinkSync('old', files.path('current'));
  const config = configure(files, [program('one')]);
  const [command, ...args] = [...launcher, files.path('current/bin/supervisord'), '-n', '-c', config];
  const { pid } = run(command, args);
  const daemon = { ...files, ...control(files), pid };
  const before = await daemon.reaches('one', 'RUNNING');
  rmSync(files.path('current'));
  symlinkSync('new', files.path('current'));
  rmSync(files.path('old'), { recursive: true });
  return { daemon, before };
}

/** Within lazy.js, whose chunks are found by offset, the replacement must be of the same length. */
function patch(files, from, to) {
  const folder = files.path('new/dist/supervisord');
  for (const name of readdirSync(folder)) {
    const path = `${folder}/${name}`;
    if (name.endsWith('.js')) writeFileSync(path, readFileSync(path, 'latin1').replace(from, to), 'latin1');
    else rmSync(path);
  }
}

test.each([
  ['as a script', []],
  ['with node', [process.execPath]],
])('a daemon started %s becomes what its path leads to now', async (_, launcher) => {
  const { daemon, before } = await withNewRelease(launcher);
  patch(daemon, `"${await daemon.call('extended.getVersion')}"`, '"99.0.0"');
  expect(await daemon.ctl('upgrade')).toMatchObject({ code: 0, stdout: 'Upgraded to supervisord-ts 99.0.0\n' });
  expect(await daemon.call('extended.getVersion')).toBe('99.0.0');
  expect(await daemon.call('getPID')).toBe(daemon.pid);
  expect((await daemon.info('one')).pid).toBe(before.pid);
});

test.each([
  ['is gone', (files) => rmSync(files.path('new'), { recursive: true }), 'is no longer there'],
  ['does not start', (files) => files.write('new/dist/loader.js', 'throw new Error("oops")'), 'oops'],
  ['lacks its addon', (files) => rmSync(files.path('new/build/addon.node')), 'has no native addon'],
  [
    'knows no upgrades',
    (files) => files.write('new/bin/supervisord', '#!/bin/sh\nexit 0'),
    'does not understand the hand-over',
  ],
  ['has another format', (files) => patch(files, /HANDOVER_FORMAT=\s*1/, 'HANDOVER_FORMAT=2'), 'hand-over format 2'],
  ['cannot read the config', (files) => configure(files, [program('one', 'x', { startsecs: 'soon' })]), 'soon'],
])('the old daemon carries on if the new version %s', async (_, spoil, reason) => {
  const { daemon, before } = await withNewRelease();
  spoil(daemon);
  const { code, stdout } = await daemon.ctl('upgrade');
  expect(code).toBe(1);
  expect(stdout).toMatch(/^ERROR: not upgraded: /);
  expect(stdout).toContain(reason);
  expect(await daemon.call('extended.getUpgrades')).toEqual({ count: 0, failure: expect.stringContaining(reason) });
  expect((await daemon.info('one')).pid).toBe(before.pid);
});

test('the old daemon carries on if a feature of the new one would refuse to start', async () => {
  const daemon = await startDaemon([program('one')], { supervisord: { statedir: '@DIR@/state' } });
  daemon.write('state/overrides.ini', 'version=99\n');
  await expect(daemon.call('extended.upgrade')).rejects.toThrow('Cannot use the overrides file');
  expect((await daemon.info('one')).statename).toBe('RUNNING');
});

test('the old daemon carries on, with its signals, if the exec itself fails', async () => {
  const { daemon, before } = await withNewRelease();
  patch(daemon, /node:\s*file/, (found) => 'node:"/x"'.padEnd(found.length));
  expect(await daemon.ctl('upgrade')).toMatchObject({ code: 1, stdout: 'ERROR: not upgraded: ENOENT from execve\n' });
  process.kill(daemon.pid, 'SIGHUP');
  await daemon.logged('received SIGHUP');
  expect((await daemon.reaches('one', 'RUNNING')).pid).not.toBe(before.pid);
});
