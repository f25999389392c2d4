import { dirname } from 'node:path';
import { loadExport } from '../../lib/config/load-plugin';
import type { ClientConfig, PluginSettings } from '../../lib/config/settings';
import { errorMessage } from '../../lib/os/errors';
import type { Action, ActionSet, CtlPluginFactory } from './action';

/** The default actions are always there, so naming them again adds nothing. */
const defaultActions = () => Promise.resolve(() => []);

/** Python factories that have an equivalent here, by the name that configs give them. */
const BUILT_IN = new Map<string, () => Promise<CtlPluginFactory>>([
  ['supervisor.supervisorctl:DefaultControllerPlugin', defaultActions],
  ['supervisor.supervisorctl:make_default_controllerplugin', defaultActions],
  [
    'supvisors.supvisorsctl:make_supvisors_controller_plugin',
    () =>
      import('./supvisors/actions').then(
        ({ SUPVISORS_ACTIONS }) =>
          () =>
            SUPVISORS_ACTIONS,
      ),
  ],
]);

export const isBuiltIn = (plugin: PluginSettings): boolean => BUILT_IN.has(plugin.factory);

function isAction(value: unknown): value is Action {
  const { name, summary, run } = (value ?? {}) as Record<string, unknown>;
  return typeof name === 'string' && /^\S+$/.test(name) && typeof summary === 'string' && typeof run === 'function';
}

async function loadActions({ name, factory, options }: PluginSettings, directory: string): Promise<Action[]> {
  const make = await (BUILT_IN.get(factory)?.() ?? loadExport(factory, directory));
  if (typeof make !== 'function') throw new Error(`${factory} is not a function`);
  const actions: unknown = await (make as CtlPluginFactory)({ name, options });
  if (Array.isArray(actions) && actions.every(isAction)) return actions;
  throw new Error(`${factory} must return an array of actions, each with a name, a summary and a run function`);
}

export async function loadPlugins({ plugins, file = '.' }: ClientConfig): Promise<ActionSet[]> {
  const sets: ActionSet[] = [];
  for (const plugin of plugins) {
    try {
      sets.push({ name: plugin.name, actions: await loadActions(plugin, dirname(file)) });
    } catch (cause) {
      throw new Error(`${errorMessage(cause)}\n  in [ctlplugin:${plugin.name}] at ${plugin.location}`, { cause });
    }
  }
  return sets;
}
