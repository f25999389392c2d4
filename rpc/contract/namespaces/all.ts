// For whatever describes every method. A server imports only the namespaces that it serves.
import { EXTENDED } from './extended';
import { EXTENDED_CLUSTER } from './extended-cluster';
import { SUPERVISOR } from './supervisor';
import { SUPVISORS } from './supvisors';
import { SYSTEM } from './system';

export const NAMESPACES = {
  supervisor: SUPERVISOR,
  system: SYSTEM,
  extended: { ...EXTENDED, ...EXTENDED_CLUSTER },
  supvisors: SUPVISORS,
};
