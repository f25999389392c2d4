// pre_start_hook, pre_stop_hook and post_stop_hook.
import type { HookSettings } from '../config/settings';
import type { ManagedProcess } from '../process/managed-process';
import type { Feature } from '../supervisor/feature';
import type { Supervisor } from '../supervisor/supervisor';
import { whilePresent } from './support/each-process';
import { runHook, runPostStopHook } from './support/run-hook';

export function attach(supervisor: Supervisor): Feature {
  const { log } = supervisor;
  /** By name, so that a process that replaces another waits for its hook too. */
  const postStops = new Map<string, Promise<void>>();

  function runPostStop(process: ManagedProcess, hook: HookSettings): void {
    const running = runPostStopHook(log, process, hook).finally(() => postStops.delete(process.fullName));
    postStops.set(process.fullName, running);
  }

  whilePresent(
    supervisor,
    (settings) => settings.postStopHook,
    (process, hook) => {
      const endedRuns = () =>
        process.record.spawns - Number(process.pid !== 0 || process.record.phase.kind === 'lingering');
      let seen = endedRuns();
      return process.watch(() => {
        if (endedRuns() === seen) return;
        seen = endedRuns();
        runPostStop(process, hook);
      });
    },
  );

  // The clean-up after one run must not overlap the next.
  supervisor.addHooks({
    beforeSpawn: (process) => postStops.get(process.fullName),
    afterStop: (process) => postStops.get(process.fullName),
  });
  supervisor.addHooks({
    beforeSpawn(process, cancelled) {
      const hook = process.settings.preStartHook;
      return hook && runHook(log, process, 'pre_start_hook', hook, cancelled);
    },
    beforeStop(process, cancelled) {
      const hook = process.settings.preStopHook;
      return hook && runHook(log, process, 'pre_stop_hook', hook, cancelled);
    },
  });

  return {
    async close() {
      await Promise.all(postStops.values());
    },
  };
}
