import { errorInSection } from '../lib/config/errors';
import { CLUSTER_FACTORY } from '../lib/config/keys/cluster';
import type { Config, PluginSettings } from '../lib/config/settings';
import type { InterfaceMaker } from './methods/interface-maker';
import type { CallContext } from './methods/method';
import { EXTENDED_METHODS, SUPERVISOR_METHODS, SYSTEM_METHODS } from './methods/namespaces';

const loadSupvisors = () => import('./supvisors/interface');

/** The Python factories that have an equivalent here. */
export const BUILT_IN_INTERFACES = new Map<string, InterfaceMaker>([
  [
    'supervisor.rpcinterface:make_main_rpcinterface',
    ({ name }, { methods }) => {
      methods.add(name, SUPERVISOR_METHODS);
      methods.add('extended', EXTENDED_METHODS);
    },
  ],
  [CLUSTER_FACTORY, async (section, context) => (await loadSupvisors()).make(section, context)],
]);

/** Reads the options of built-in interfaces and loads the optional packages that they need, with no other effect. */
export async function examineInterfaces(config: Config): Promise<{ errors: string[]; warnings: string[] }> {
  const [errors, warnings]: [string[], string[]] = [[], []];
  for (const section of config.rpcInterfaces.filter(({ factory }) => factory === CLUSTER_FACTORY)) {
    try {
      const notices = await (await loadSupvisors()).examine(section, config);
      warnings.push(...notices.filter(({ level }) => level === 'warn').map(({ message }) => message));
    } catch (error) {
      errors.push(errorInSection(error, section).message);
    }
  }
  return { errors, warnings };
}

export async function addInterfaces(sections: readonly PluginSettings[], context: CallContext): Promise<void> {
  for (const section of sections) {
    try {
      const make = BUILT_IN_INTERFACES.get(section.factory) ?? (await import('./plugins')).addPlugin;
      await make(section, context);
    } catch (error) {
      throw errorInSection(error, section);
    }
  }
  context.methods.add('system', SYSTEM_METHODS);
}
