import type { Failure } from '../../lib/cluster/jobs';
import type { Mandate } from '../../lib/cluster/shared/orders';
import type { Stay } from '../../lib/cluster/stay';
import { unlessAborted } from '../../lib/cluster/waiting';
import { errorMessage } from '../../lib/os/errors';
import { Fault, fault, type FaultName } from '../faults';
import type { CallContext } from '../methods/method';
import { clusterFault } from './faults';
import { clusterOf } from './registry';

const outOfTouch = () => clusterFault('BAD_SUPVISORS_STATE', 'this instance is out of touch with etcd');

export function stayOf(context: CallContext): Stay {
  const { stay } = clusterOf(context);
  if (!stay) throw outOfTouch();
  return stay;
}

/** Runs a job from this instance. The caller stops waiting when etcd is lost, though the job may yet go on. */
export async function conduct(
  context: CallContext,
  wait: boolean,
  job: (stay: Stay, mandate: Mandate) => Promise<unknown>,
): Promise<true> {
  const cluster = clusterOf(context);
  const stay = stayOf(context);
  const running = job(stay, { asMaster: false, signal: stay.signal });
  if (!wait) {
    running.catch((error: unknown) => cluster.log.write('warn', `cluster: a request failed: ${errorMessage(error)}`));
    return true;
  }
  const contact = new AbortController();
  const stopWatching = cluster.changes.add(() => {
    if (cluster.stay !== stay) contact.abort(outOfTouch());
  });
  try {
    await unlessAborted(running, contact.signal);
    return true;
  } catch (error) {
    throw stay.signal.aborted && !(error instanceof Fault) ? outOfTouch() : error;
  } finally {
    stopWatching();
  }
}

export function throwIfAny(name: FaultName, failures: readonly Failure[]): void {
  if (failures.length === 0) return;
  throw fault(name, failures.map(({ process, reason }) => `${process.namespec} (${reason})`).join(', '));
}
