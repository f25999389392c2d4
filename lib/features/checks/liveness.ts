// liveness_check_script
import { changesOf } from '../../changes/changes';
import type { LivenessSettings } from '../../config/settings';
import { SPAWN_INTERVAL } from '../../process/restart-policy';
import type { ManagedProcess } from '../../process/managed-process';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { whileRunning } from '../support/each-process';
import { shutDownAfter } from '../essential';
import { probe } from './probe';
import { sleepUntilAborted, withTimeout } from '../support/timing';

/** Why the latest check of the current run failed. */
const healthProblems = new WeakMap<ManagedProcess, string | undefined>();

async function monitor(
  supervisor: Supervisor,
  process: ManagedProcess,
  liveness: LivenessSettings,
  ended: AbortSignal,
) {
  const { check, initialDelay, period, timeout, failureThreshold, failureAction } = liveness;
  const { log, clock } = supervisor;
  const isOver = () => ended.aborted || supervisor.shuttingDown;
  // Even with no delay, a check that always fails must not make restarts spin.
  await sleepUntilAborted(
    Math.max(initialDelay * 1000, process.record.spawnedAt + SPAWN_INTERVAL - clock.now()),
    ended,
  );
  for (let failures = 0; !isOver(); await sleepUntilAborted(period * 1000, ended)) {
    const failure = await withTimeout(timeout, ended, (signal) => probe(process, check, signal));
    if (isOver()) return;
    healthProblems.set(process, failure);
    failures = failure === undefined ? 0 : failures + 1;
    if (failure === undefined) continue;
    log.write('warn', `liveness check of ${process.fullName} failed (${failures} of ${failureThreshold}): ${failure}`);
    if (failures < failureThreshold) continue;
    if (failureAction === 'restart') return changesOf(supervisor).restart(process, 'it is not healthy');
    log.write('warn', `stopping ${process.fullName}: it is not healthy`);
    process.stop();
    if (process.settings.essential) shutDownAfter(supervisor, process, 1);
    return;
  }
}

export function attach(supervisor: Supervisor): Feature {
  supervisor.addHooks({ healthProblem: (process) => healthProblems.get(process) });
  whileRunning(
    supervisor,
    (settings) => settings.liveness,
    (process, liveness) => {
      healthProblems.delete(process);
      const run = new AbortController();
      void monitor(supervisor, process, liveness, run.signal);
      return () => run.abort();
    },
  );
  return {};
}
