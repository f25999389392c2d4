// watchdogsecs
import { changesOf } from '../../changes/changes';
import type { Cancel } from '../../os/clock';
import type { ManagedProcess } from '../../process/managed-process';
import { SPAWN_INTERVAL } from '../../process/restart-policy';
import type { Supervisor } from '../../supervisor/supervisor';
import type { NotifyChannel } from './channel';

/** For one stretch of RUNNING: restarts the process once it has been silent for too long, or asks for that. */
export function runWatchdog(supervisor: Supervisor, process: ManagedProcess, channel: NotifyChannel): Cancel {
  const { clock } = supervisor;
  const seconds = () => channel.report.watchdog ?? process.settings.notify?.watchdog ?? 0;
  let heardAt = clock.now();
  let cancelTimer: Cancel | undefined;

  function deadline(): number {
    const due = channel.report.isTriggered ? 0 : heardAt + (seconds() || Infinity) * 1000;
    // A program that fails at once must not make restarts spin.
    return Math.max(due, process.record.spawnedAt + SPAWN_INTERVAL);
  }

  function arm(): void {
    cancelTimer?.();
    cancelTimer = deadline() === Infinity ? undefined : clock.at(deadline(), expire);
  }

  function expire(): void {
    // It may be the daemon that was held up.
    channel.catchUp();
    if (clock.now() < deadline()) return;
    const cause = channel.report.isTriggered ? 'it sent WATCHDOG=trigger' : `no WATCHDOG=1 for ${seconds()} s`;
    changesOf(supervisor).restart(process, cause);
  }

  const unlisten = channel.listen(({ isAlive, report }) => {
    if (isAlive) heardAt = clock.now();
    if (isAlive || report.isTriggered) arm();
  });
  arm();
  return () => {
    unlisten();
    cancelTimer?.();
  };
}
