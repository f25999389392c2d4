import { unescape } from 'node:querystring';
import { fault, type Fault } from '../contract/faults';
import type { MethodName } from '../contract/methods';
import { queryOf, reply, withBody, type Exchange } from '../http/exchange';
import type { CallContext, Method } from '../methods/method';
import type { MethodTable } from '../methods/method-table';
import { toFault } from '../methods/to-fault';
import { fromBody, fromQuery, toPositional, type NamedArguments } from './arguments';
import { statusOf } from './statuses';

/**
 * Binary data travels as base64, as in XML-RPC. `value` has been through `toJSON`, so the Buffer is read from `this`.
 */
function binaryAsBase64(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  return Buffer.isBuffer(original) ? original.toString('base64') : value;
}

function toJson(value: unknown): string {
  const text = JSON.stringify(value ?? null);
  // A replacer makes long replies several times slower, and only plug-ins return Buffers.
  return text.includes('{"type":"Buffer"') ? JSON.stringify(value, binaryAsBase64) : text;
}

export function replyJson({ response }: Exchange, status: number, value: unknown): void {
  const text = toJson(value);
  response.setHeader('Cache-Control', 'no-store').setHeader('X-Content-Type-Options', 'nosniff');
  reply(response, status, 'application/json', text);
}

export function replyFault(exchange: Exchange, failure: Fault, status = statusOf(failure)): void {
  replyJson(exchange, status, { code: failure.code, message: failure.message });
}

/**
 * The rights of a request, which depend on its HTTP method. If that is not allowed, replies 405 and gives undefined.
 */
export function contextForHttpMethod(exchange: Exchange, name: string, method: Method): CallContext | undefined {
  const { request, response, context } = exchange;
  if (request.method === 'POST') return context;
  if (!method.changes && (request.method === 'GET' || request.method === 'HEAD')) {
    // A GET is read-only, so that even a multicall changes nothing. The exception reports the caller's real rights.
    return { ...context, readonly: context.readonly || name !== ('extended.getSession' satisfies MethodName) };
  }
  const allowed = method.changes ? 'POST' : 'GET, HEAD, POST';
  response.setHeader('Allow', allowed);
  replyFault(exchange, fault('FAILED', `${name} is called with ${allowed}`), 405);
  return undefined;
}

/** Like `withBody`, but takes a request without a body as having an empty one. */
export function withAnyBody(exchange: Exchange, onBody: (body: Buffer) => void): void {
  const { headers } = exchange.request;
  if ((headers['content-length'] ?? headers['transfer-encoding']) === undefined) onBody(Buffer.alloc(0));
  else withBody(exchange, onBody);
}

/** `path` is NAMESPACE/METHOD. */
export function serveNamedCall(exchange: Exchange, path: string, call: MethodTable['call']): void {
  const name = unescape(path.replace('/', '.'));
  const method = exchange.context.methods.find(name);
  if (!method) return replyFault(exchange, fault('UNKNOWN_METHOD', name));
  const context = contextForHttpMethod(exchange, name, method);
  if (!context) return;
  const answer = async (given: () => NamedArguments) => {
    try {
      replyJson(exchange, 200, await call(context, name, toPositional(method, given())));
    } catch (error) {
      replyFault(exchange, toFault(error, name, context.supervisor.log));
    }
  };
  const query = queryOf(exchange);
  if (exchange.request.method !== 'POST') void answer(() => fromQuery(method, query));
  else if (query.size === 0) withAnyBody(exchange, (body) => void answer(() => fromBody(body)));
  else replyFault(exchange, fault('INCORRECT_PARAMETERS', 'a POST takes its parameters in the body'));
}

/** Serves /api/NAMESPACE/METHOD and /api/openapi.json, and redirects /api to the dashboard's API explorer. */
export async function serveApi(exchange: Exchange): Promise<void> {
  const { path, response, context, server } = exchange;
  if (path === '/api' || path === '/api/') {
    response.writeHead(302, { Location: path === '/api' ? './#/api' : '../#/api', 'Content-Length': 0 }).end();
    return;
  }
  if (path === '/api/openapi.json') {
    const { describeApi } = await import('./openapi');
    const needsPassword = server.serverContext.settings.credentials !== undefined;
    return replyJson(exchange, 200, describeApi(context.methods, needsPassword));
  }
  serveNamedCall(exchange, path.slice('/api/'.length), (...call) => context.methods.call(...call));
}
