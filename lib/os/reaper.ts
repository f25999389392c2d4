// The one place that collects exit statuses. A pid is watched from its spawn until it is reaped, and the kernel
// cannot reuse it in between, so a signal sent to a watched pid never reaches an unrelated process.
import { decodeWaitStatus, type ExitStatus } from './exit-status';
import { native } from './native';

const watched = new Map<number, (status: ExitStatus) => void>();
let onOrphan: ((pid: number, status: ExitStatus) => void) | undefined;
let listening = false;

/** Must precede a spawn, or the SIGCHLD of a quick child could come before anyone listens. */
export function listenForExits(): void {
  if (listening) return;
  listening = true;
  process.on('SIGCHLD', reap);
}

export function watchChild(pid: number, onExit: (status: ExitStatus) => void): void {
  watched.set(pid, onExit);
}

export function watchedChildren(): number[] {
  return [...watched.keys()];
}

/**
 * Also reaps children that we did not spawn, as PID 1 must. Without this, only watched pids are waited for,
 * which leaves the children of a host program's `child_process` alone.
 */
export function reapOrphans(handler: (pid: number, status: ExitStatus) => void): void {
  onOrphan = handler;
  listenForExits();
  setImmediate(reap);
}

function reap(): void {
  try {
    if (onOrphan) while (collect(-1));
    else for (const pid of [...watched.keys()]) collect(pid);
  } catch (error) {
    // One signal can stand for many exits: a handler that throws must not strand the rest.
    setImmediate(reap);
    throw error;
  }
}

function collect(wanted: number): boolean {
  const ended = native().wait(wanted);
  if (typeof ended === 'number') return false;
  const [pid, status] = ended;
  const onExit = watched.get(pid);
  watched.delete(pid);
  if (onExit) onExit(decodeWaitStatus(status));
  else onOrphan?.(pid, decodeWaitStatus(status));
  return true;
}
