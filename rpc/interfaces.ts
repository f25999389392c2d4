import type { Config, PluginSettings } from '../lib/config/settings';
import { errorMessage } from '../lib/os/errors';
import type { InterfaceMaker } from './methods/interface-maker';
import type { CallContext } from './methods/method';
import { EXTENDED_METHODS, SUPERVISOR_METHODS, SYSTEM_METHODS } from './methods/namespaces';

const SUPVISORS = 'supvisors.plugin:make_supvisors_rpcinterface';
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
  [SUPVISORS, async (section, context) => (await loadSupvisors()).make(section, context)],
]);

function withLocation(error: unknown, { name, location }: PluginSettings): string {
  return `${errorMessage(error)}\n  in [rpcinterface:${name}] at ${location}`;
}

/** Reads the options of built-in interfaces and loads the optional packages that they need, with no other effect. */
export async function examineInterfaces(config: Config): Promise<{ errors: string[]; warnings: string[] }> {
  const [errors, warnings]: [string[], string[]] = [[], []];
  for (const section of config.rpcInterfaces.filter(({ factory }) => factory === SUPVISORS)) {
    try {
      const { notices } = await (await loadSupvisors()).examine(section, config);
      warnings.push(...notices.filter(({ level }) => level === 'warn').map(({ message }) => message));
    } catch (error) {
      errors.push(withLocation(error, section));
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
      throw new Error(withLocation(error, section), { cause: error });
    }
  }
  context.methods.add('system', SYSTEM_METHODS);
}
