import { unescape } from 'node:querystring';
import { fault, type Fault } from '../faults';
import { queryOf, reply, withBody, type Exchange } from '../http/exchange';
import { asFault } from '../methods/contain';
import type { CallContext, Method } from '../methods/method';
import { fromBody, fromQuery, inOrder, type NamedArguments } from './arguments';
import { describeApi } from './openapi';
import { statusOf } from './statuses';

/** Binary data travels as base64, as in XML-RPC. By now `toJSON` has been at it. */
function binaryAsBase64(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  return Buffer.isBuffer(original) ? original.toString('base64') : value;
}

function toJson(value: unknown): string {
  const text = JSON.stringify(value ?? null);
  // A replacer makes long replies several times slower, and only plug-ins return Buffers.
  return text.includes('{"type":"Buffer"') ? JSON.stringify(value, binaryAsBase64) : text;
}

function replyJson({ response }: Exchange, status: number, value: unknown): void {
  const text = toJson(value);
  response.setHeader('Cache-Control', 'no-store').setHeader('X-Content-Type-Options', 'nosniff');
  reply(response, status, 'application/json', text);
}

function replyFault(exchange: Exchange, failure: Fault, status = statusOf(failure)): void {
  replyJson(exchange, status, { code: failure.code, message: failure.message });
}

function serveCall(exchange: Exchange, name: string, method: Method): void {
  const { request, response } = exchange;
  const answer = async (context: CallContext, given: () => NamedArguments) => {
    try {
      replyJson(exchange, 200, await context.methods.call(context, name, inOrder(method, given())));
    } catch (error) {
      replyFault(exchange, asFault(error, name, context.supervisor.log));
    }
  };
  const query = queryOf(exchange);
  if (request.method === 'POST') {
    if (query.size > 0) {
      return replyFault(exchange, fault('INCORRECT_PARAMETERS', 'a POST takes its parameters in the body'));
    }
    const hasBody = (request.headers['content-length'] ?? request.headers['transfer-encoding']) !== undefined;
    if (hasBody) withBody(exchange, (body) => void answer(exchange.context, () => fromBody(body)));
    else void answer(exchange.context, () => new Map());
  } else if (!method.changes && (request.method === 'GET' || request.method === 'HEAD')) {
    // Not even a method that calls others may make a GET change anything. getSession reports the caller's real rights.
    const readonly = exchange.context.readonly || name !== 'extended.getSession';
    void answer({ ...exchange.context, readonly }, () => fromQuery(method, query));
  } else {
    const allowed = method.changes ? 'POST' : 'GET, HEAD, POST';
    response.setHeader('Allow', allowed);
    replyFault(exchange, fault('FAILED', `${name} is called with ${allowed}`), 405);
  }
}

/** /api/NAMESPACE/METHOD, the description of them all, and the way to the page that shows it. */
export function serveApi(exchange: Exchange): void {
  const { path, response, context, server } = exchange;
  if (path === '/api' || path === '/api/') {
    response.writeHead(302, { Location: path === '/api' ? './#/api' : '../#/api', 'Content-Length': 0 }).end();
    return;
  }
  if (path === '/api/openapi.json') {
    return replyJson(exchange, 200, describeApi(context.methods, server.site.settings.credentials !== undefined));
  }
  const name = unescape(path.slice('/api/'.length).replace('/', '.'));
  const method = context.methods.find(name);
  if (method) serveCall(exchange, name, method);
  else replyFault(exchange, fault('UNKNOWN_METHOD', name));
}
