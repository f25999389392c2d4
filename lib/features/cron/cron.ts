import { after, type Cancel } from '../../os/clock';
import { utcOffset } from '../../os/local-time';
import type { ManagedProcess } from '../../process/managed-process';
import type { Feature } from '../../supervisor/feature';
import type { DaemonResources, Supervisor } from '../../supervisor/supervisor';
import { whilePresent } from '../support/each-process';
import { Schedule } from './schedule';

/** Timers are monotonic, so this is how late a step of the clock or a new zone is noticed. */
const LONGEST_SLEEP_MILLISECONDS = 30_000;

/** The local time of each job's latest run, by its full name. Kept with the resources, so that it outlasts a reload. */
const lastRunsByDaemon = new WeakMap<DaemonResources, Map<string, number>>();

const toLocalTime = (wallTime: number) => wallTime + utcOffset(wallTime);

export function attach(supervisor: Supervisor): Feature {
  const { clock, log, resources } = supervisor;
  const lastRuns = lastRunsByDaemon.get(resources) ?? new Map<string, number>();
  lastRunsByDaemon.set(resources, lastRuns);

  function run(process: ManagedProcess): void {
    if (process.isDown) process.start();
    else log.write('warn', `skipping a scheduled run of ${process.fullName}: it is still ${process.state}`);
  }

  function follow(process: ManagedProcess, schedule: Schedule): Cancel {
    const { fullName, record } = process;
    // After an upgrade or adoption, only the record tells of the last run.
    if (record.startTime > 0 && !lastRuns.has(fullName)) lastRuns.set(fullName, toLocalTime(record.startTime));
    const firstRun = (from: number, until: number) => schedule.firstRun(from, until, lastRuns.get(fullName));

    const sleep = (from: number) => {
      const until = from + LONGEST_SLEEP_MILLISECONDS;
      return after((firstRun(from, until) ?? until) - from, () => wake(from));
    };
    const wake = (sleptFrom: number) => {
      const now = clock.wallTime();
      const isDue = now > sleptFrom && firstRun(sleptFrom, now) !== undefined;
      if (isDue) lastRuns.set(fullName, toLocalTime(now));
      cancel = sleep(now);
      if (isDue) run(process);
    };
    let cancel = sleep(clock.wallTime());
    return () => cancel();
  }

  whilePresent(
    supervisor,
    (settings) => settings.cron,
    (process, text) => follow(process, new Schedule(text, utcOffset)),
  );
  return {};
}
