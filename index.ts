export { Fault, FAULT_CODES, type FaultName } from './rpc/faults';
