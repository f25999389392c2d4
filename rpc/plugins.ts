import { dirname } from 'node:path';
import { loadFunction } from '../lib/config/load-plugin';
import { plainEvent } from '../lib/events/plain-event';
import { after } from '../lib/os/clock';
import { fault } from './contract/faults';
import { array, boolean, double, int, string } from './contract/params';
import type { InterfaceMaker } from './methods/interface-maker';
import type { CallContext, Method } from './methods/method';
import { CONVERTERS, withConverter } from './methods/params';
import type { RpcPluginApi, RpcPluginFactory, RpcPluginMethod, RpcPluginMethods } from './plugin-api';

const PARAM_KINDS = { string, int, double, boolean, array };

const TIMEOUT_SECONDS = 10;

/** Reloads and the shutdown run one at a time, so a plug-in's promise that never settles would block them all. */
function withTimeout<Result>(what: string, outcome: Result | Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const giveUp = () => reject(new Error(`${what} did not finish within ${TIMEOUT_SECONDS} s`));
    void Promise.resolve(outcome)
      .then(resolve, reject)
      .finally(after(TIMEOUT_SECONDS * 1000, giveUp));
  });
}

function pluginApi(factory: string, context: CallContext): RpcPluginApi {
  const { supervisor, methods } = context;
  return {
    call: (name, ...params) => methods.callAsync(context, name, params),
    subscribe: (names, handler) => supervisor.events.subscribeTo(names, (event) => handler(plainEvent(event))),
    log: (level, message) => supervisor.log.write(level, message),
    fault,
    onClose: (cleanup) => supervisor.onClose(() => withTimeout(`onClose of ${factory}`, cleanup())),
  };
}

function toMethod([name, given]: [string, RpcPluginMethods[string]]): Method {
  const row: RpcPluginMethod = typeof given === 'function' ? { run: given } : given;
  if (typeof row.run !== 'function') throw new Error(`its method ${name} is not a function, and has no run`);
  const params = Object.entries(row.params ?? {}).map(([param, type]) => {
    if (!Object.hasOwn(PARAM_KINDS, type))
      throw new Error(`parameter ${param} of ${name} has the unknown type ${type}`);
    return withConverter(PARAM_KINDS[type](param, ''), CONVERTERS);
  });
  return {
    name,
    help: row.help ?? '',
    params: row.params && params,
    returns: { type: row.returns ?? 'string' },
    changes: row.changes ?? true,
    run: async (_, ...values) => (await row.run(...values)) ?? true,
  };
}

export const addPlugin: InterfaceMaker = async (section, context) => {
  const factory = await loadFunction(section.factory, dirname(context.supervisor.config.file));
  const api = pluginApi(section.factory, context);
  const making = (factory as RpcPluginFactory)(api, Object.fromEntries(section.options));
  const made: unknown = await withTimeout(section.factory, making);
  if (typeof made !== 'object' || made === null)
    throw new Error(`${section.factory} did not return an object of methods`);
  context.methods.add(section.name, Object.entries(made as RpcPluginMethods).map(toMethod));
};
