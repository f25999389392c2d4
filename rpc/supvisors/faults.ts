import { CLUSTER_FAULT_CODES, Fault } from '../contract/faults';

export function clusterFault(name: keyof typeof CLUSTER_FAULT_CODES, detail: string): Fault {
  return new Fault(CLUSTER_FAULT_CODES[name], `${name}: ${detail}`);
}
