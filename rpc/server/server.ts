import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { Server, Socket } from 'node:net';
import { errorDetail, errorMessage } from '../../lib/os/errors';
import { refuse } from '../http/exchange';
import { closeAfterClient } from '../http/lingering-close';
import type { ServerContext } from '../http/server-context';
import { responseToUpgrade, UpgradableRequest } from '../http/websocket-handshake';
import { HEADERS_MILLISECONDS, IDLE_MILLISECONDS, MAX_CONNECTIONS, REQUEST_MILLISECONDS } from '../limits';
import { ConnectionTracker } from './connection-tracker';
import { ROUTES } from './routes';

const TOO_MANY = 'HTTP/1.1 503 Too Many Connections\r\nContent-Length: 0\r\nConnection: close\r\n\r\n';
const DEAD_PEER_PROBE_MILLISECONDS = 60_000;

/** HTTP on one listening socket. A reload replaces its ServerContext, and connections stay open. */
export class HttpServer {
  readonly connections = new Set<Socket>();
  readonly onReload = new Set<() => void>();
  readonly connectionTracker = new ConnectionTracker();
  /** Accepted while held, and not yet read from. */
  #unopened: Socket[] | undefined;
  #listener: Server;
  readonly #http = createServer({
    IncomingMessage: UpgradableRequest,
    // Supervisor's own client sends an empty one.
    requireHostHeader: false,
    headersTimeout: HEADERS_MILLISECONDS,
    requestTimeout: REQUEST_MILLISECONDS,
    keepAliveTimeout: IDLE_MILLISECONDS,
    connectionsCheckingInterval: HEADERS_MILLISECONDS / 3,
  });

  /** Takes over the descriptors. */
  constructor(
    fd: number,
    public serverContext: ServerContext,
    established: readonly number[],
  ) {
    const onRequest = (request: IncomingMessage, response: ServerResponse) => void this.#serve(request, response);
    this.#http.on('request', onRequest).on('checkContinue', onRequest);
    this.#http.on('upgrade', (request: IncomingMessage, _, head: Buffer) =>
      onRequest(request, responseToUpgrade(request, head)),
    );
    // A client may close its side once it has sent a call, and still wait for the answer.
    Object.assign(this.#http, { httpAllowHalfOpen: true });
    // The HTTP server is handed its sockets and never listens, but enforces its timeouts only after this event.
    this.#http.emit('listening');
    this.#listener = this.#listen(fd);
    for (const each of established) this.accept(new Socket({ fd: each, allowHalfOpen: true }));
  }

  get #log() {
    return this.serverContext.context.supervisor.log;
  }

  reload(serverContext: ServerContext): void {
    this.serverContext = serverContext;
    for (const listener of this.onReload) listener();
  }

  /** Closes the listening socket, and takes over this one in its place. Connections stay open. */
  replaceListener(fd: number): void {
    this.#listener.close();
    this.#listener = this.#listen(fd);
  }

  accept(socket: Socket): void {
    socket.on('error', () => undefined);
    if (this.connections.size >= MAX_CONNECTIONS) {
      socket.write(TOO_MANY);
      closeAfterClient(socket);
      return;
    }
    this.connections.add(socket);
    socket.on('close', () => this.connections.delete(socket));
    if (this.#unopened) this.#unopened.push(socket);
    else this.#open(socket);
  }

  hold(held: boolean): void {
    const waiting = this.#unopened ?? [];
    this.#unopened = held ? waiting : undefined;
    this.connectionTracker.hold(held);
    if (!held) for (const socket of waiting) this.#open(socket);
  }

  /** The idle connections that an upgrade can hand over. A TLS connection cannot be, since its state is in memory. */
  get idleDescriptors(): number[] {
    const sockets = [...(this.#unopened ?? []), ...this.connectionTracker.idle].filter((socket) =>
      this.connections.has(socket),
    );
    // Node has no public way to a socket's descriptor.
    return sockets.flatMap((socket) => (socket as Socket & { _handle: { fd: number } | null })._handle?.fd ?? []);
  }

  close(): void {
    this.#listener.close();
    this.#http.close();
    for (const socket of this.connections) socket.destroy();
  }

  #listen(fd: number): Server {
    const listener = new Server({
      allowHalfOpen: true,
      pauseOnConnect: true,
      noDelay: true,
      keepAlive: true,
      keepAliveInitialDelay: DEAD_PEER_PROBE_MILLISECONDS,
    });
    listener.on('connection', (socket) => this.accept(socket));
    listener.on('error', (error) => this.#log.write('error', `cannot accept a connection: ${errorMessage(error)}`));
    return listener.listen({ fd, backlog: MAX_CONNECTIONS });
  }

  #open(socket: Socket): void {
    const speakHttp = (stream: Socket) => {
      this.#http.emit('connection', stream.resume());
      this.connectionTracker.opened(stream);
    };
    const { secureContext } = this.serverContext;
    if (!secureContext) return speakHttp(socket);
    void import('node:tls').then(({ TLSSocket }) => {
      if (!socket.destroyed) speakHttp(new TLSSocket(socket, { isServer: true, secureContext }));
    });
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    // It was sent behind a request that was refused, and could not be answered.
    if (request.socket.writableEnded) return;
    this.connectionTracker.requested(request, response);
    try {
      const pending = this.serverContext.admit(request);
      const admission = pending instanceof Promise ? await pending : pending;
      if ('status' in admission) return refuse(response, admission);
      const path = pathOf(request);
      const handler = ROUTES.find(([pattern]) => pattern.test(path))?.[1];
      if (!handler) return refuse(response, { status: 404 });
      const context = { ...admission, connection: request.socket };
      const serving = handler({ request, response, path, context, server: this });
      if (serving) await serving;
    } catch (error) {
      this.#log.write('error', `an HTTP request raised an unexpected exception: ${errorDetail(error)}`);
      if (response.headersSent) response.destroy();
      else refuse(response, { status: 500 });
    }
  }
}

function pathOf({ url = '' }: IncomingMessage): string {
  const query = url.indexOf('?');
  return query < 0 ? url : url.slice(0, query);
}
