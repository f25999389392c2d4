import { CLUSTER_FAULT_CODES, FAULT_CODES, type Fault } from '../contract/faults';
import { ReadOnlyFault } from '../methods/method-table';

const CODES = { ...FAULT_CODES, ...CLUSTER_FAULT_CODES };

/** Any other fault is a 500. */
export const FAULTS_BY_STATUS: readonly (readonly [status: number, faults: readonly (keyof typeof CODES)[]])[] = [
  [400, ['INCORRECT_PARAMETERS', 'BAD_ARGUMENTS', 'BAD_SIGNAL']],
  [404, ['UNKNOWN_METHOD', 'SIGNATURE_UNSUPPORTED', 'BAD_NAME', 'NO_FILE']],
  [409, ['ALREADY_STARTED', 'NOT_RUNNING', 'ALREADY_ADDED', 'STILL_RUNNING', 'BAD_SUPVISORS_STATE', 'DISABLED']],
  [422, ['CANT_REREAD', 'NOT_EXECUTABLE', 'NOT_MANAGED', 'NOT_APPLICABLE']],
  [503, ['SHUTDOWN_STATE']],
];

export function statusOf(fault: Fault): number {
  if (fault instanceof ReadOnlyFault) return 403;
  return FAULTS_BY_STATUS.find(([, names]) => names.some((name) => fault.code === CODES[name]))?.[0] ?? 500;
}
