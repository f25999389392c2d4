import { chmodSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Slot } from '../../../../lib/features/adoption/slot';
import { kill, succession } from '../../../support/handover';
import { isAlive, program, run, startDaemon } from '../../../support/daemon';
import { until } from '../../../support/until';

const SECTIONS = [program('one')];

function stateFile(files) {
  const name = readdirSync(files.path('state'), { recursive: true }).find((each) => each.endsWith('.state'));
  return join(files.path('state'), name);
}

/** A program left running by a daemon that was killed. */
async function orphaned() {
  const { files, start } = succession();
  const daemon = await start(SECTIONS);
  const { pid } = await daemon.reaches('one', 'RUNNING');
  await kill(daemon);
  const file = stateFile(files);
  return { files, start, pid, file, slot: new Slot(file.replace(/\.state$/, '')) };
}

test('it is private, and a second daemon is refused, also after an upgrade', async () => {
  const { files, start } = succession();
  const daemon = await start(SECTIONS);
  expect(statSync(files.path('state')).mode & 0o777).toBe(0o700);
  expect(statSync(stateFile(files)).mode & 0o777).toBe(0o600);
  expect((await daemon.ctl('upgrade')).code).toBe(0);
  const second = startDaemon(SECTIONS, { supervisord: { adopt: true, statedir: files.path('state') } });
  await expect(second).rejects.toThrow('another supervisord is using it');
});

test('one that others can write to is refused', async () => {
  const { files, start } = succession();
  mkdirSync(files.path('state'));
  chmodSync(files.path('state'), 0o777);
  await expect(start(SECTIONS)).rejects.toThrow('is open to other users');
});

test.each([
  ['newer', (text) => text.replace('format 1', 'format 2'), 'its format 2 is newer than 1'],
  ['cut short', (text) => text.slice(0, -10), 'it is damaged'],
  ['altered', (text) => text.replace('sleep 600', 'sleep 601'), 'it is damaged'],
  ['empty', () => '', 'it is damaged'],
])('a state file that is %s is refused and left as it is', async (_, change, message) => {
  const { start, pid, file } = await orphaned();
  const good = readFileSync(file, 'latin1');
  writeFileSync(file, change(good), 'latin1');
  await expect(start(SECTIONS)).rejects.toThrow(`cannot read ${file}: ${message}`);
  expect(readFileSync(file, 'latin1')).toBe(change(good));
  writeFileSync(file, good, 'latin1');
  expect((await (await start(SECTIONS)).info('one')).pid).toBe(pid);
});

test.each([
  ['is still configured', SECTIONS],
  ['has vanished', []],
])('a stranger with the pid of a program that %s is left alone', async (_, sections) => {
  const { start, slot } = await orphaned();
  const stranger = run('sleep', ['600'], { detached: true });
  const stored = slot.read();
  const record = { ...stored.record, phase: { kind: 'stopping', pid: stranger.pid, deadline: 0 } };
  slot.write({ ...stored, record, run: { ...stored.run, pid: stranger.pid } });
  const daemon = await start(sections);
  await daemon.call('shutdown');
  await daemon.exited;
  expect(isAlive(stranger.pid)).toBe(true);
});

test('a child is adopted by its own note if the daemon never stored its pid', async () => {
  const { start, slot, pid } = await orphaned();
  const stored = slot.read();
  slot.write({ ...stored, record: { ...stored.record, phase: { kind: 'preparing' } }, run: undefined });
  expect((await (await start(SECTIONS)).reaches('one', 'RUNNING')).pid).toBe(pid);
});

test('what an earlier boot left is dropped, even if it is torn', async () => {
  const { files, start, pid, file } = await orphaned();
  writeFileSync(file, '');
  renameSync(dirname(file), files.path('state/boot-00000000-0000-0000-0000-000000000000-1'));
  expect((await (await start(SECTIONS)).reaches('one', 'RUNNING')).pid).not.toBe(pid);
  expect(readdirSync(files.path('state'))).toHaveLength(1);
});

test('a program that cannot be recorded runs all the same, and ends with the daemon', async () => {
  const { files, start } = succession();
  const daemon = await start([program('late', 'sleep 600', { autostart: false })]);
  rmSync(files.path('state'), { recursive: true });
  await daemon.call('startProcess', 'late');
  const { pid } = await daemon.info('late');
  await daemon.logged('late will not outlive this daemon');
  await kill(daemon);
  await until(() => !isAlive(pid));
});
