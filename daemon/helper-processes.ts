import { watchedChildren } from '../lib/os/reaper';
import type { Supervisor } from '../lib/supervisor/supervisor';

/** Our children that are not programs: hooks and checks. */
export function helperPids({ processes }: Supervisor): number[] {
  const programs = new Set(processes.map(({ pid }) => pid));
  return watchedChildren().filter((pid) => !programs.has(pid));
}

/** Whether a hook may still be running. With many checks one always runs, so those not among `earlier` are ignored. */
export function helpersAreBusy(supervisor: Supervisor, earlier: readonly number[]): boolean {
  const running = helperPids(supervisor);
  if (running.some((pid) => earlier.includes(pid))) return true;
  const waitsForHook = supervisor.processes.some(
    ({ record: { phase }, settings }) =>
      (phase.kind === 'preparing' && settings.preStartHook) || (phase.kind === 'draining' && settings.preStopHook),
  );
  return running.length > 0 && waitsForHook;
}
