import type { PluginSettings } from '../lib/config/settings';
import { errorMessage } from '../lib/os/errors';
import type { CallContext } from './methods/method';
import { EXTENDED_METHODS, SUPERVISOR_METHODS, SYSTEM_METHODS } from './methods/namespaces';

/**
 * Adds the methods of one [rpcinterface:x] to `context.methods`. Like a feature, it must set nothing going before
 * SUPERVISOR_STATE_CHANGE_RUNNING, and gives `supervisor.onClose` whatever must be undone.
 */
export type InterfaceMaker = (section: PluginSettings, context: CallContext) => Promise<void> | void;

/** The Python factories that have an equivalent here. */
export const BUILT_IN_INTERFACES = new Map<string, InterfaceMaker>([
  [
    'supervisor.rpcinterface:make_main_rpcinterface',
    ({ name }, { methods }) => {
      methods.add(name, SUPERVISOR_METHODS);
      methods.add('extended', EXTENDED_METHODS);
    },
  ],
]);

export async function addInterfaces(sections: readonly PluginSettings[], context: CallContext): Promise<void> {
  for (const section of sections) {
    try {
      const make = BUILT_IN_INTERFACES.get(section.factory) ?? (await import('./plugins')).addPlugin;
      await make(section, context);
    } catch (error) {
      const place = `in [rpcinterface:${section.name}] at ${section.location}`;
      throw new Error(`${errorMessage(error)}\n  ${place}`, { cause: error });
    }
  }
  context.methods.add('system', SYSTEM_METHODS);
}
