// The routes of supvisorsflask: /NAMESPACE/METHOD/ARGUMENT/..., with further arguments by name.
import { unescape } from 'node:querystring';
import { fromBody, fromQuery, namedParams, toPositional, type NamedArguments } from '../api/arguments';
import { contextForHttpMethod, replyFault, replyJson, withAnyBody } from '../api/route';
import { fault } from '../contract/faults';
import { queryOf, type Exchange } from '../http/exchange';
import type { Method } from '../methods/method';
import { ReadOnlyFault } from '../methods/method-table';
import { toFault } from '../methods/to-fault';

/** Python's clients write True and False. */
const BOOLEANS = new Map(Object.entries({ true: 'true', 1: 'true', false: 'false', 0: 'false' }));

function argumentsOf(exchange: Exchange, method: Method, segments: readonly string[], body: Buffer): NamedArguments {
  const params = namedParams(method);
  const isJson = exchange.request.headers['content-type']?.startsWith('application/json');
  const texts = new URLSearchParams([...queryOf(exchange), ...new URLSearchParams(isJson ? '' : body.toString())]);
  if (segments.length > params.length) throw fault('INCORRECT_PARAMETERS', 'the path has too many arguments');
  for (const [index, { name, type }] of params.entries()) {
    const text = segments[index] ?? texts.get(name);
    if (text !== null) texts.set(name, type === 'boolean' ? (BOOLEANS.get(text.toLowerCase()) ?? text) : text);
  }
  return new Map([...(isJson ? fromBody(body) : []), ...fromQuery(method, texts)]);
}

export function serveRest(exchange: Exchange): void {
  const { methods, supervisor } = exchange.context;
  const [namespace = '', route = '', ...segments] = exchange.path
    .replace(/^\/|\/$/g, '')
    .split('/')
    .map((segment) => unescape(segment));
  const plain = `${namespace}.${route}`;
  const name = methods.find(plain) ? plain : `${namespace}.get_${route}`;
  const method = methods.find(name);
  if (!method) return replyFault(exchange, fault('UNKNOWN_METHOD', plain));
  const context = contextForHttpMethod(exchange, name, method);
  if (!context) return;
  const answer = async (body: Buffer) => {
    try {
      const values = toPositional(method, argumentsOf(exchange, method, segments, body));
      replyJson(exchange, 200, await methods.call(context, name, values));
    } catch (error) {
      replyFault(exchange, toFault(error, name, supervisor.log), error instanceof ReadOnlyFault ? 403 : 400);
    }
  };
  withAnyBody(exchange, (body) => void answer(body));
}
