import { readdirSync, readlinkSync } from 'node:fs';
import { killTree, startDaemon } from './daemon';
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
