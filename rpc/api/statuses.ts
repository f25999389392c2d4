import type { Fault, FaultName } from '../faults';
import { ReadOnlyFault } from '../methods/method-table';

/** Any other fault is a 500. */
export const FAULTS_BY_STATUS: readonly (readonly [status: number, faults: readonly FaultName[]])[] = [
  [400, ['INCORRECT_PARAMETERS', 'BAD_ARGUMENTS', 'BAD_SIGNAL']],
  [404, ['UNKNOWN_METHOD', 'SIGNATURE_UNSUPPORTED', 'BAD_NAME', 'NO_FILE']],
  [409, ['ALREADY_STARTED', 'NOT_RUNNING', 'ALREADY_ADDED', 'STILL_RUNNING']],
  [422, ['CANT_REREAD', 'NOT_EXECUTABLE']],
  [503, ['SHUTDOWN_STATE']],
];

export function statusOf(fault: Fault): number {
  if (fault instanceof ReadOnlyFault) return 403;
  return FAULTS_BY_STATUS.find(([, names]) => names.some((name) => fault.is(name)))?.[0] ?? 500;
}
