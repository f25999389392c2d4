import type { JobContext } from '../../lib/features/cluster/coordination/orders';
import type { Failure } from '../../lib/features/cluster/jobs';
import type { MemberSession } from '../../lib/features/cluster/member-session';
import { unlessAborted } from '../../lib/features/support/abortable';
import { errorMessage } from '../../lib/os/errors';
import { Fault, fault, type FaultName } from '../contract/faults';
import type { CallContext } from '../methods/method';
import { clusterFault } from './faults';
import { clusterOf } from './registry';

const disconnected = () => clusterFault('BAD_SUPVISORS_STATE', 'this instance is out of touch with etcd');

export function memberSessionOf(context: CallContext): MemberSession {
  const { memberSession } = clusterOf(context);
  if (!memberSession) throw disconnected();
  return memberSession;
}

/** Runs a job from this instance. The caller stops waiting when etcd is lost, though the job may yet go on. */
export async function runClusterJob(
  context: CallContext,
  wait: boolean,
  job: (memberSession: MemberSession, jobContext: JobContext) => Promise<unknown>,
): Promise<true> {
  const cluster = clusterOf(context);
  const memberSession = memberSessionOf(context);
  const running = job(memberSession, { asMaster: false, signal: memberSession.signal });
  if (!wait) {
    running.catch((error: unknown) => cluster.log.write('warn', `cluster: a request failed: ${errorMessage(error)}`));
    return true;
  }
  const contact = new AbortController();
  const stopWatching = cluster.changes.add(() => {
    if (cluster.memberSession !== memberSession) contact.abort(disconnected());
  });
  try {
    await unlessAborted(running, contact.signal);
    return true;
  } catch (error) {
    throw memberSession.signal.aborted && !(error instanceof Fault) ? disconnected() : error;
  } finally {
    stopWatching();
  }
}

export function throwIfAny(name: FaultName, failures: readonly Failure[]): void {
  if (failures.length === 0) return;
  throw fault(name, failures.map(({ process, reason }) => `${process.namespec} (${reason})`).join(', '));
}
