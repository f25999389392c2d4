import { every } from '../os/clock';
import type { Supervisor } from '../supervisor/supervisor';
import { changesOf } from './changes';
import { planShutdown } from './plan-shutdown';

const REPORT_MILLISECONDS = 3000;

const shutdowns = new WeakMap<Supervisor, Promise<void>>();

async function stopAll(supervisor: Supervisor): Promise<void> {
  const changes = changesOf(supervisor);
  const changesEnded = changes.close();
  // So that when an event handler asks for it, the other handlers get that event before the shutdown's events.
  await Promise.resolve();
  supervisor.events.publish({ type: 'supervisor', change: 'STOPPING' });
  const report = () => {
    const names = supervisor.processes.filter((process) => !process.isDown).map((process) => process.settings.name);
    if (names.length > 0) supervisor.log.write('info', `waiting for ${names.join(', ')} to die`);
  };
  report();
  const stopReporting = every(REPORT_MILLISECONDS, report);
  const stages = planShutdown(supervisor.groups, changes.graph, supervisor.settings.parallelStop === true);
  for (const { groups, processes } of stages) {
    await Promise.all(
      groups.flatMap((group) => supervisor.hooks.flatMap((hooks) => hooks.beforeGroupStops?.(group) ?? [])),
    );
    await Promise.all(processes.map((process) => process.stopAndWait()));
  }
  await changesEnded;
  stopReporting();
}

/** Waits for no change, and cancels those under way. A second call joins the first. */
export function shutDown(supervisor: Supervisor): Promise<void> {
  supervisor.beginShutdown();
  const stopped = shutdowns.get(supervisor) ?? stopAll(supervisor);
  shutdowns.set(supervisor, stopped);
  return stopped;
}
