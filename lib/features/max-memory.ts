import { changesOf } from '../changes/changes';
import { after, type Cancel } from '../os/clock';
import { errorMessage } from '../os/errors';
import { readProcessTrees, residentBytes } from '../os/process-tree';
import type { ManagedProcess } from '../process/managed-process';
import type { Feature } from '../supervisor/feature';
import type { Supervisor } from '../supervisor/supervisor';
import { whileRunning } from './support/each-process';

const PERIOD_MILLISECONDS = 2000;

const megabytes = (bytes: number) => `${(bytes / 2 ** 20).toFixed(1)}MB`;

export function attach(supervisor: Supervisor): Feature {
  const { log } = supervisor;
  const watched = new Map<number, { process: ManagedProcess; limit: number }>();
  let cancelTimer: Cancel | undefined;

  async function measure(): Promise<void> {
    for (const [pid, tree] of await readProcessTrees(watched.keys())) {
      const [entry, used] = [watched.get(pid), residentBytes(tree)];
      if (!entry || used <= entry.limit) continue;
      const { process, limit } = entry;
      changesOf(supervisor).restart(process, `it uses ${megabytes(used)}, over max_memory=${megabytes(limit)}`);
    }
  }

  function schedule(): void {
    if (watched.size === 0) return;
    cancelTimer ??= after(PERIOD_MILLISECONDS, () => {
      void measure()
        .catch((error: unknown) => log.write('warn', `cannot measure memory for max_memory: ${errorMessage(error)}`))
        .finally(() => {
          cancelTimer = undefined;
          schedule();
        });
    });
  }

  whileRunning(
    supervisor,
    (settings) => settings.maxMemory,
    (process, limit) => {
      const { pid } = process;
      watched.set(pid, { process, limit });
      schedule();
      return () => watched.delete(pid);
    },
  );
  return { close: () => cancelTimer?.() };
}
