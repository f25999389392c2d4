import type { PluginSettings } from '../../lib/config/settings';
import type { CallContext } from './method';

/**
 * Adds the methods of one [rpcinterface:x] to `context.methods`. Like a feature, it must start nothing before
 * SUPERVISOR_STATE_CHANGE_RUNNING, and registers any clean-up with `supervisor.onClose`.
 */
export type InterfaceMaker = (section: PluginSettings, context: CallContext) => Promise<void> | void;
