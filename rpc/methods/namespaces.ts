import { VERSION } from '../../lib/os/installation';
import { EXTENDED } from '../contract/namespaces/extended';
import { SUPERVISOR } from '../contract/namespaces/supervisor';
import { SYSTEM } from '../contract/namespaces/system';
import { CHANGE_HANDLERS } from './changes/handlers';
import { CONFIGURATION_HANDLERS } from './configuration';
import { DAEMON_HANDLERS } from './daemon';
import { implement } from './handlers';
import { HANDOVER_HANDLERS } from './handover';
import { EXTENDED_LOG_HANDLERS, LOG_HANDLERS } from './logs';
import { MONITORING_HANDLERS } from './monitoring';
import { OVERRIDE_HANDLERS } from './overrides';
import { CONVERTERS } from './params';
import { PROCESS_CONTROL_HANDLERS } from './process-control';
import { PROCESS_INFO_HANDLERS } from './process-info';
import { SYSTEM_HANDLERS } from './system';
import { WAITING_HANDLERS } from './wait-for-state';

export const SYSTEM_METHODS = implement(SYSTEM, CONVERTERS, SYSTEM_HANDLERS);

export const SUPERVISOR_METHODS = implement(SUPERVISOR, CONVERTERS, {
  ...DAEMON_HANDLERS,
  ...PROCESS_INFO_HANDLERS,
  ...PROCESS_CONTROL_HANDLERS,
  ...LOG_HANDLERS,
  ...CONFIGURATION_HANDLERS,
});

export const EXTENDED_METHODS = implement(EXTENDED, CONVERTERS, {
  getVersion: () => VERSION,
  ...EXTENDED_LOG_HANDLERS,
  ...MONITORING_HANDLERS,
  ...OVERRIDE_HANDLERS,
  ...CHANGE_HANDLERS,
  ...WAITING_HANDLERS,
  ...HANDOVER_HANDLERS,
});
