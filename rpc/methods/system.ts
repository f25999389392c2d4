import { fault } from '../contract/faults';
import type { SYSTEM } from '../contract/namespaces/system';
import { MAX_MULTICALL_CALLS, MAX_MULTICALL_RESULT_BYTES } from '../limits';
import type { SomeHandlers } from './handlers';
import type { CallContext, Method } from './method';
import { toFault } from './to-fault';

/** How long a multicall may keep the event loop before others get a turn. */
const TURN_MILLISECONDS = 2;

function methodNamed({ methods }: CallContext, name: string): Method {
  const found = methods.find(name);
  if (!found) throw fault('SIGNATURE_UNSUPPORTED');
  return found;
}

/** Roughly what a result takes up in a reply. */
function estimateBytes(value: unknown): number {
  if (typeof value === 'string' || Buffer.isBuffer(value)) return value.length + 32;
  if (typeof value !== 'object' || value === null) return 32;
  return Object.values(value).reduce((sum: number, member) => sum + 32 + estimateBytes(member), 32);
}

function callOne(context: CallContext, call: unknown): unknown {
  const { methodName, params = [] } = (call ?? {}) as { methodName?: unknown; params?: unknown };
  if (typeof methodName !== 'string') throw fault('INCORRECT_PARAMETERS', 'No methodName');
  if (methodName === 'system.multicall') throw fault('INCORRECT_PARAMETERS', 'Recursive system.multicall forbidden');
  if (!Array.isArray(params)) throw fault('INCORRECT_PARAMETERS');
  return context.methods.call(context, methodName, params);
}

async function multicall(context: CallContext, calls: readonly unknown[]): Promise<unknown[]> {
  if (calls.length > MAX_MULTICALL_CALLS) {
    throw fault('BAD_ARGUMENTS', `a multicall may hold at most ${MAX_MULTICALL_CALLS} calls`);
  }
  const { clock, log, settings } = context.supervisor;
  const results: unknown[] = [];
  const tooMuch = fault('FAILED', `not called: the results so far exceed ${MAX_MULTICALL_RESULT_BYTES} bytes`);
  let bytes = 0;
  let turnEnds = clock.now() + TURN_MILLISECONDS;
  for (const call of calls) {
    try {
      if (bytes > MAX_MULTICALL_RESULT_BYTES) throw tooMuch;
      const outcome = callOne(context, call);
      const result: unknown = outcome instanceof Promise ? await outcome : outcome;
      bytes += estimateBytes(result);
      results.push(settings.multicallWrap ? [result] : result);
    } catch (error) {
      const { code, message } = toFault(error, 'a call in system.multicall', log);
      results.push({ faultCode: code, faultString: message });
    }
    if (clock.now() < turnEnds) continue;
    await new Promise(setImmediate);
    turnEnds = clock.now() + TURN_MILLISECONDS;
  }
  return results;
}

export const SYSTEM_HANDLERS = {
  listMethods: ({ methods }) => methods.names,
  methodHelp(context, name) {
    const { help, params = [], returns } = methodNamed(context, name);
    const lines = params.map((param) => `@param ${param.type} ${param.name} ${param.help}`);
    return [help, '', ...lines, `@return ${returns.type} result`].join('\n');
  },
  methodSignature(context, name) {
    const { params, returns } = methodNamed(context, name);
    if (!params) throw fault('SIGNATURE_UNSUPPORTED');
    return [returns.type, ...params.map(({ type }) => type)];
  },
  multicall,
} satisfies SomeHandlers<typeof SYSTEM>;
