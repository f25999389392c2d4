import type { Action } from '../action';
import { COMMAND_ACTIONS } from './commands';
import { CONTROL_ACTIONS } from './control';
import { STATISTICS_ACTIONS } from './statistics';
import { STATUS_ACTIONS } from './status';

/** What [ctlplugin:supvisors] adds. Its enable and disable are among the default actions. */
export const SUPVISORS_ACTIONS: readonly Action[] = [
  ...STATUS_ACTIONS,
  ...COMMAND_ACTIONS,
  ...CONTROL_ACTIONS,
  ...STATISTICS_ACTIONS,
].map((action) => ({ checkedArguments: Infinity, ...action, plain: true }));
