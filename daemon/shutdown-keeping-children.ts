// shutdown --keep
import { ADOPTION } from '../lib/features/table';
import { helperPids } from './helper-processes';
import { errorMessage } from '../lib/os/errors';
import { SIGKILL } from '../lib/os/signals';
import { sendSignal } from '../lib/os/spawn';
import type { Service } from './service';
import { Quiescer } from './quiescer';

async function finish(service: Service, quiescer: Quiescer, storeState: () => void): Promise<void> {
  const { supervisor } = service.context;
  // The caller has its answer already. Going on after a failure loses no more than a kill would, which adoption
  // survives.
  await quiescer.complete().catch((error: unknown) => supervisor.log.write('warn', errorMessage(error)));
  if (supervisor.shuttingDown) return quiescer.end();
  storeState();
  service.abandon();
  for (const pid of helperPids(supervisor)) sendSignal(-pid, SIGKILL);
}

/** Resolves once no further request will be read. */
export async function shutdownKeepingChildren(service: Service): Promise<void> {
  const { supervisor } = service.context;
  const adoption = supervisor.settings.adopt ? supervisor.attached(ADOPTION) : undefined;
  if (!adoption) throw new Error('the daemon runs without adopt=true, so the next one would start every program again');
  const quiescer = new Quiescer(service, 'extended.shutdownAndKeep');
  await quiescer.begin().catch((error: unknown) => {
    quiescer.end();
    throw error;
  });
  supervisor.log.write('info', 'shutting down, and leaving the programs running');
  void finish(service, quiescer, () => adoption.recorder.storeFinal());
}
