import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readlinkSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { killTree, ROOT, startDaemon, type Daemon, type DaemonOptions } from './daemon';
import { onCleanup, scratch, type Scratch } from './scratch';

export const ADOPT = { adopt: true, statedir: '@DIR@/state' };

export const PACKAGE_PARTS = ['bin', 'dist', 'build/addon.node', 'build/launcher', 'lib/os/launcher'];

function worksIn(pid: number, dir: string): boolean {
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
  const start = (sections: readonly string[], options: DaemonOptions = {}) =>
    startDaemon(sections, { files, ...options, supervisord: { ...ADOPT, ...options.supervisord } });
  return { files, start, pids };
}

export async function kill(daemon: Daemon): Promise<void> {
  process.kill(daemon.pid, 'SIGKILL');
  await daemon.exited;
}

export async function keep(daemon: Daemon): Promise<void> {
  await daemon.call('extended.shutdownAndKeep');
  assert.equal(await daemon.exited, 0);
}

export async function upgrade(daemon: Daemon): Promise<void> {
  const { count } = await daemon.call<{ count: number }>('extended.getUpgrades');
  await daemon.call('extended.upgrade');
  assert.deepEqual(await daemon.call('extended.getUpgrades'), { count: count + 1, failure: '' });
}

/** Copies a built package into the directory, over any that is there, so that any user can run it. */
export function install(files: Scratch, name: string, root = ROOT): string {
  rmSync(files.path(name), { recursive: true, force: true });
  // The first release has no launcher.
  for (const part of PACKAGE_PARTS.filter((each) => existsSync(join(root, each))))
    cpSync(join(root, part), files.path(`${name}/${part}`), { recursive: true });
  return files.path(`${name}/bin/supervisord`);
}
