import { Cron } from 'croner';
import type { ManagedProcess } from '../process/managed-process';
import type { Feature } from '../supervisor/feature';
import type { Supervisor } from '../supervisor/supervisor';
import { whilePresent } from './support/each-process';

export function attach(supervisor: Supervisor): Feature {
  function onTime(process: ManagedProcess): void {
    if (process.isDown) process.start();
    else supervisor.log.write('warn', `skipping a scheduled run of ${process.fullName}: it is still ${process.state}`);
  }

  whilePresent(
    supervisor,
    (settings) => settings.cron,
    (process, schedule) => {
      const job = new Cron(schedule, { mode: '5-or-6-parts' }, () => onTime(process));
      return () => job.stop();
    },
  );
  return {};
}
