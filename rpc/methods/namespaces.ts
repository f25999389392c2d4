import { VERSION } from '../../lib/os/installation';
import { CONFIGURATION_METHODS } from './configuration';
import { DAEMON_METHODS } from './daemon';
import { HANDOVER_METHODS } from './handover';
import { LOG_METHODS, TAIL_LOG } from './logs';
import { method, type Method } from './method';
import { MONITORING_METHODS } from './monitoring';
import { OVERRIDE_METHODS } from './overrides';
import { PROCESS_CONTROL_METHODS } from './process-control';
import { PROCESS_INFO_METHODS } from './process-info';
import { WAIT_FOR_STATE } from './waiting';

export { SYSTEM_METHODS } from './system';

export const SUPERVISOR_METHODS: readonly Method[] = [
  ...DAEMON_METHODS,
  ...PROCESS_INFO_METHODS,
  ...PROCESS_CONTROL_METHODS,
  ...LOG_METHODS,
  ...CONFIGURATION_METHODS,
];

/** All that Supervisor does not have. */
export const EXTENDED_METHODS: readonly Method[] = [
  method({
    name: 'getVersion',
    help: 'The version of supervisord-ts.',
    params: [],
    returns: 'string',
    changes: false,
    run: () => VERSION,
  }),
  TAIL_LOG,
  ...MONITORING_METHODS,
  ...OVERRIDE_METHODS,
  WAIT_FOR_STATE,
  ...HANDOVER_METHODS,
];
