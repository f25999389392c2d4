import { ChangeRefused } from '../../lib/changes/errors';
import type { Logger } from '../../lib/logs/logger';
import { errorDetail, errorMessage } from '../../lib/os/errors';
import { Fault, fault } from '../contract/faults';

/** Leaves any other error as it is. */
export function refusalAsFault(error: unknown): unknown {
  if (!(error instanceof ChangeRefused)) return error;
  return error.problem === 'shutting down' ? fault('SHUTDOWN_STATE') : fault('FAILED', error.message);
}

/** Whatever a method throws reaches its caller as a fault. An error that is not a Fault is a bug, and is logged too. */
export function toFault(thrown: unknown, methodName: string, log: Logger): Fault {
  const error = refusalAsFault(thrown);
  if (error instanceof Fault) return error;
  log.write('critical', `${methodName} raised an unexpected exception: ${errorDetail(error)}`);
  return fault('FAILED', errorMessage(error));
}
