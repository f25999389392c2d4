import { EXTENDED_CLUSTER } from '../contract/namespaces/extended-cluster';
import { SUPVISORS } from '../contract/namespaces/supvisors';
import { implement } from '../methods/handlers';
import { APPLICATION_HANDLERS } from './applications';
import { CONTROL_HANDLERS } from './control';
import { EXTENDED_CLUSTER_HANDLERS } from './extended';
import { LOCAL_HANDLERS } from './local';
import { CLUSTER_CONVERTERS } from './params';
import { PROCESS_HANDLERS } from './processes';
import { STATISTICS_HANDLERS } from './statistics';
import { STATUS_HANDLERS } from './status';

export const SUPVISORS_METHODS = implement(SUPVISORS, CLUSTER_CONVERTERS, {
  ...STATUS_HANDLERS,
  ...LOCAL_HANDLERS,
  ...APPLICATION_HANDLERS,
  ...PROCESS_HANDLERS,
  ...CONTROL_HANDLERS,
  ...STATISTICS_HANDLERS,
});

export const EXTENDED_CLUSTER_METHODS = implement(EXTENDED_CLUSTER, CLUSTER_CONVERTERS, EXTENDED_CLUSTER_HANDLERS);
