import { Fault } from '../faults';

export const CLUSTER_FAULT_CODES = {
  SUPVISORS_CONF_ERROR: 100,
  BAD_SUPVISORS_STATE: 101,
  NOT_MANAGED: 102,
  DISABLED: 103,
  NOT_APPLICABLE: 104,
  NOT_INSTALLED: 105,
} as const;

export function clusterFault(name: keyof typeof CLUSTER_FAULT_CODES, detail: string): Fault {
  return new Fault(CLUSTER_FAULT_CODES[name], `${name}: ${detail}`);
}
