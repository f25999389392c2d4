import { STATUS_CODES, type IncomingMessage, type OutgoingHttpHeaders, type ServerResponse } from 'node:http';
import { MAX_REQUEST_BYTES } from '../limits';
import type { CallContext } from '../methods/method';
import { closeAfterClient } from './lingering-close';
import type { ServerContext } from './server-context';

/** A request that has passed the browser guard and authentication, with its response. */
export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  /** Without the query, and not yet percent-decoded. */
  readonly path: string;
  readonly context: CallContext;
  /** For streams that outlast a reload: it replaces `serverContext`, and calls `onReload` before programs start. */
  readonly server: { readonly serverContext: ServerContext; readonly onReload: Set<() => void> };
}

export type RouteHandler = (exchange: Exchange) => Promise<void> | void;

export interface Refusal {
  readonly status: number;
  readonly reason?: string;
  readonly headers?: OutgoingHttpHeaders;
}

export function queryOf({ request: { url = '' }, path }: Exchange): URLSearchParams {
  return new URLSearchParams(url.slice(path.length));
}

/** Always with a Content-Length, which several clients need. */
export function reply(response: ServerResponse, status: number, type: string, body: string | Buffer | string[]): void {
  const pieces = Array.isArray(body) ? body : [body];
  const length = pieces.reduce((sum, piece) => sum + Buffer.byteLength(piece), 0);
  response.writeHead(status, ['Content-Type', type, 'Content-Length', String(length)]);
  for (const piece of pieces.slice(0, -1)) response.write(piece);
  response.end(pieces.at(-1));
}

/** Also ends the connection, so that an unread body need not be kept. */
export function refuse(response: ServerResponse, { status, reason, headers }: Refusal): void {
  const { socket, complete } = response.req;
  // What Node calls once it has sent a response with `Connection: close`.
  if (!complete) socket.destroySoon = () => closeAfterClient(socket);
  const body = `${status} ${STATUS_CODES[status] ?? ''}${reason ? `: ${reason}` : ''}\n`;
  response.writeHead(status, {
    ...headers,
    'Content-Type': 'text/plain; charset=utf-8',
    'Content-Length': Buffer.byteLength(body),
    'X-Content-Type-Options': 'nosniff',
    Connection: 'close',
  });
  response.end(body);
}

/** Refuses a body that is too long, or of unknown length, without reading it. */
export function withBody({ request, response }: Exchange, onBody: (body: Buffer) => void): void {
  const { 'content-length': length, expect } = request.headers;
  if (length === undefined) return refuse(response, { status: 411 });
  if (Number(length) > MAX_REQUEST_BYTES) {
    return refuse(response, { status: 413, reason: `a request may have at most ${MAX_REQUEST_BYTES} bytes` });
  }
  if (expect !== undefined) response.writeContinue();
  const chunks: Buffer[] = [];
  request.on('data', (chunk: Buffer) => chunks.push(chunk));
  request.on('end', () => onBody(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)));
}
