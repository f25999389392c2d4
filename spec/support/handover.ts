import { cpSync, readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { killTree, ROOT, startDaemon } from './daemon';
import { onCleanup, scratch } from './scratch';

export const ADOPT = { adopt: true, statedir: '@DIR@/state' };

function worksIn(pid, dir) {
  try {
    return readlinkSync(`/proc/${pid}/cwd`) === dir;
  } catch {
    return false;
  }
}

/** A directory for one daemon after another. What they started, which inherits it, ends with the test. */
export function succession() {
  const files = scratch();
  const pids = () =>
    readdirSync('/proc')
      .map(Number)
      .filter((pid) => pid && worksIn(pid, files.dir));
  onCleanup(() => pids().forEach(killTree));
  const start = (sections, options = {}) =>
    startDaemon(sections, { files, ...options, supervisord: { ...ADOPT, ...options.supervisord } });
  return { files, start, pids };
}

export async function kill(daemon) {
  process.kill(daemon.pid, 'SIGKILL');
  await daemon.exited;
}

export async function keep(daemon) {
  await daemon.call('extended.shutdownAndKeep');
  expect(await daemon.exited).toBe(0);
}

export async function upgrade(daemon) {
  const { count } = await daemon.call('extended.getUpgrades');
  await daemon.call('extended.upgrade');
  expect(await daemon.call('extended.getUpgrades')).toEqual({ count: count + 1, failure: '' });
}

/** A copy of the built package in the directory, which any user can run. */
export function install(files, name) {
  for (const part of ['bin', 'dist', 'build'])
    cpSync(join(ROOT, part), files.path(`${name}/${part}`), { recursive: true });
  return files.path(`${name}/bin/supervisord`);
}
