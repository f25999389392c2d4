import { dirname } from 'node:path';
import { BUILT_IN_CTL_FACTORIES } from '../../lib/config/keys/plugins';
import { loadFunction, PythonPluginError } from '../../lib/config/load-plugin';
import type { ClientConfig, PluginSettings } from '../../lib/config/settings';
import { errorMessage } from '../../lib/os/errors';
import type { Action, ActionSet, CtlPluginFactory } from './action';

export const isBuiltIn = (plugin: PluginSettings): boolean => BUILT_IN_CTL_FACTORIES.has(plugin.factory);

function isAction(value: unknown): value is Action {
  const { name, summary, run } = (value ?? {}) as Record<string, unknown>;
  return typeof name === 'string' && /^\S+$/.test(name) && typeof summary === 'string' && typeof run === 'function';
}

async function loadActions({ name, factory, options }: PluginSettings, directory: string): Promise<readonly Action[]> {
  const builtIn = BUILT_IN_CTL_FACTORIES.get(factory);
  // The default actions are always there, so naming them again adds nothing.
  if (builtIn) return builtIn === 'default' ? [] : (await import('./supvisors/actions')).SUPVISORS_ACTIONS;
  const make = await loadFunction(factory, directory);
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
      const place = `[ctlplugin:${plugin.name}] at ${plugin.location}`;
      if (!(cause instanceof PythonPluginError)) throw new Error(`${errorMessage(cause)}\n  in ${place}`, { cause });
      process.stderr.write(
        `Warning: ${place} is ignored: ${plugin.factory} is no JavaScript module, and Python code cannot load\n`,
      );
    }
  }
  return sets;
}
