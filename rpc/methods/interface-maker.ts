import type { PluginSettings } from '../../lib/config/settings';
import type { CallContext } from './method';

/**
 * Adds the methods of one [rpcinterface:x] to `context.methods`. Like a feature, it must set nothing going before
 * SUPERVISOR_STATE_CHANGE_RUNNING, and gives `supervisor.onClose` whatever must be undone.
 */
export type InterfaceMaker = (section: PluginSettings, context: CallContext) => Promise<void> | void;
