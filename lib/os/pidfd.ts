// A pidfd always refers to the same process, whereas a pid can be reused for another.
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

/** Whether the process exists and is not a zombie. */
export function isPresent(identity: ProcessIdentity): boolean {
  return (statOf(identity)?.state ?? 'Z') !== 'Z';
}

/** Throws before Linux 5.3, and where a sandbox forbids pidfds. */
export function requirePidfds(): void {
  closeSync(checked(native().pidfdOpen(process.pid), 'pidfd_open'));
}

/** Undefined if that process is gone, whoever has its pid now. */
export function openPidfd(identity: ProcessIdentity): number | undefined {
  if (!statOf(identity)) return undefined;
  const pidfd = native().pidfdOpen(identity.pid);
  // If the process still exists, its pid was not reused meanwhile, so the pidfd refers to it.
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

/** For a process that has ended. /proc has the status until it is reaped; since Linux 6.15 the pidfd has it after. */
export function exitStatusOf(identity: ProcessIdentity, pidfd: number): ExitStatus {
  const status = statOf(identity)?.waitStatus ?? native().pidfdStatus(pidfd);
  return status >= 0 ? decodeWaitStatus(status) : { kind: 'unknown' };
}
