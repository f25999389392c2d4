import { dirname } from 'node:path';
import { plainEvent } from '../lib/events/plain-event';
import { loadExport } from '../lib/plugins/load';
import { fault } from './faults';
import type { InterfaceMaker } from './interfaces';
import type { CallContext, Method } from './methods/method';
import { array, boolean, double, int, string } from './methods/params';
import type { RpcPluginApi, RpcPluginFactory, RpcPluginMethod, RpcPluginMethods } from './plugin-api';

const PARAM_KINDS = { string, int, double, boolean, array };

function pluginApi(context: CallContext): RpcPluginApi {
  const { supervisor, methods } = context;
  return {
    call: (name, ...params) => new Promise((resolve) => resolve(methods.call(context, name, params))),
    subscribe: (names, handler) => supervisor.events.subscribeTo(names, (event) => handler(plainEvent(event))),
    log: (level, message) => supervisor.log.write(level, message),
    fault,
    onClose: (cleanup) => supervisor.onClose(cleanup),
  };
}

function toMethod([name, given]: [string, RpcPluginMethods[string]]): Method {
  const row: RpcPluginMethod = typeof given === 'function' ? { run: given } : given;
  if (typeof row.run !== 'function') throw new Error(`its method ${name} is not a function, and has no run`);
  const params = Object.entries(row.params ?? {}).map(([param, type]) => {
    if (!Object.hasOwn(PARAM_KINDS, type))
      throw new Error(`parameter ${param} of ${name} has the unknown type ${type}`);
    return PARAM_KINDS[type](param, '');
  });
  return {
    name,
    help: row.help ?? '',
    params: row.params && params,
    returns: row.returns ?? 'string',
    changes: row.changes ?? true,
    run: async (_, ...values) => (await row.run(...values)) ?? true,
  };
}

export const addPlugin: InterfaceMaker = async (section, context) => {
  const factory = await loadExport(section.factory, dirname(context.supervisor.config.file));
  if (typeof factory !== 'function') throw new Error(`${section.factory} is not a function`);
  const made: unknown = await (factory as RpcPluginFactory)(pluginApi(context), Object.fromEntries(section.options));
  if (typeof made !== 'object' || made === null)
    throw new Error(`${section.factory} did not return an object of methods`);
  context.methods.add(section.name, Object.entries(made as RpcPluginMethods).map(toMethod));
};
