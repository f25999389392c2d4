import type { Logger } from '../../lib/logs/logger';
import { errorDetail, errorMessage } from '../../lib/os/errors';
import { Fault, fault } from '../contract/faults';

/** Whatever a method throws reaches its caller as a fault. An error that is not a Fault is a bug, and is logged too. */
export function toFault(error: unknown, methodName: string, log: Logger): Fault {
  if (error instanceof Fault) return error;
  log.write('critical', `${methodName} raised an unexpected exception: ${errorDetail(error)}`);
  return fault('FAILED', errorMessage(error));
}
