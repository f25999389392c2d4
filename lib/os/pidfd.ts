// A pidfd stands for one process for good, where a pid may come to mean another.
import { closeSync } from 'node:fs';
import { checked, ERRNO } from './errors';
import { decodeWaitStatus, type ExitStatus } from './exit-status';
import { native } from './native';
import { readProcessStat } from './procfs';

/** Tells processes apart within one boot. */
export interface ProcessIdentity {
  readonly pid: number;
  readonly startTicks: number;
}

function statOf({ pid, startTicks }: ProcessIdentity) {
  const stat = readProcessStat(pid);
  return stat?.startTicks === startTicks ? stat : undefined;
}

/** A zombie is not. */
export function isPresent(identity: ProcessIdentity): boolean {
  return (statOf(identity)?.state ?? 'Z') !== 'Z';
}

/** Throws before Linux 5.3, and where a sandbox forbids them. */
export function requirePidfds(): void {
  closeSync(checked(native().pidfdOpen(process.pid), 'pidfd_open'));
}

/** Undefined if that process is gone, whoever has its pid now. */
export function openPidfd(identity: ProcessIdentity): number | undefined {
  if (!statOf(identity)) return undefined;
  const pidfd = native().pidfdOpen(identity.pid);
  // If it is still there, it had the pid all along.
  if (statOf(identity)) return checked(pidfd, 'pidfd_open');
  if (pidfd >= 0) closeSync(pidfd);
  return undefined;
}

/** A process that has already gone is no error. */
export function signalPidfd(pidfd: number, signal: number): void {
  const result = native().pidfdSignal(pidfd, signal);
  if (result !== -ERRNO.ESRCH) checked(result, 'pidfd_send_signal');
}

/** Undefined unless we have the right to trace the process. */
export function copyDescriptor(pidfd: number, fd: number): number | undefined {
  const copy = native().pidfdCopy(pidfd, fd);
  return copy < 0 ? undefined : copy;
}

/** Of a process that has ended. /proc knows it until the process is reaped, and a recent kernel from then on. */
export function exitStatusOf(identity: ProcessIdentity, pidfd: number): ExitStatus {
  const status = statOf(identity)?.waitStatus ?? native().pidfdStatus(pidfd);
  return status >= 0 ? decodeWaitStatus(status) : { kind: 'unknown' };
}
