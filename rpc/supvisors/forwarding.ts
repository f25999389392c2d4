// /instances/NAME/api/...: the JSON API of another instance, with the rights that the caller has here.
import { unescape } from 'node:querystring';
import { serveNamedCall } from '../api/route';
import type { RpcValue } from '../client/types';
import { refuse, type Exchange } from '../http/exchange';
import { forwardCall } from './peers';

export function serveForwarded(exchange: Exchange): void {
  const [, instance, path] = /^\/instances\/([^/]+)\/api\/(.*)$/.exec(exchange.path) ?? [];
  if (instance === undefined || path === undefined) return refuse(exchange.response, { status: 404 });
  serveNamedCall(exchange, path, (context, name, values) => {
    // The call is passed on with positional arguments, so those that were left out get their defaults.
    const filled = values.map((value, index) => value ?? context.methods.find(name)?.params?.[index]?.fallback);
    return forwardCall(context, unescape(instance), name, ...(filled as RpcValue[]));
  });
}
