// shutdown --keep
import { ADOPTION } from '../../lib/features';
import { helperPids } from '../../lib/handover/helpers';
import { errorMessage } from '../../lib/os/errors';
import { SIGKILL } from '../../lib/os/signals';
import { sendSignal } from '../../lib/os/spawn';
import type { Service } from '../../rpc/service';
import { Standstill } from '../../rpc/standstill';

async function finish(service: Service, standstill: Standstill, storeState: () => void): Promise<void> {
  const { supervisor } = service.context;
  // The caller has been told, and what remains is no worse than a kill.
  await standstill.complete().catch((error: unknown) => supervisor.log.write('warn', errorMessage(error)));
  if (supervisor.shuttingDown) return standstill.end();
  storeState();
  service.abandon();
  for (const pid of helperPids(supervisor)) sendSignal(-pid, SIGKILL);
}

/** Resolves once no further request will be read. */
export async function leave(service: Service): Promise<void> {
  const { supervisor } = service.context;
  const adoption = supervisor.settings.adopt ? supervisor.attached(ADOPTION) : undefined;
  if (!adoption) throw new Error('the daemon runs without adopt=true, so the next one would start every program again');
  const standstill = new Standstill(service, 'extended.shutdownAndKeep');
  await standstill.begin().catch((error: unknown) => {
    standstill.end();
    throw error;
  });
  supervisor.log.write('info', 'shutting down, and leaving the programs running');
  void finish(service, standstill, () => adoption.recorder.storeForGood());
}
