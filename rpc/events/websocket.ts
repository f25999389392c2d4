import { WebSocketServer, type WebSocket } from 'ws';
import { every, type Cancel } from '../../lib/os/clock';
import { refuse, type Exchange, type Refusal } from '../http/exchange';
import { Request } from '../http/upgrade';
import { MAX_UNSENT_EVENT_BYTES } from '../limits';
import type { CallContext } from '../methods/method';

/** Proxies close a connection that has been silent for a minute. */
const PING_MILLISECONDS = 25_000;
const POLICY_VIOLATION = 1008;

const handshakes = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: 1024 });

/** Sets a stream going for one generation of the daemon, and returns what stops it. */
export type Feed = (context: CallContext, send: (message: unknown) => void) => Cancel;

function stream(socket: WebSocket, { request, server }: Exchange, feed: Feed): void {
  let stopFeed: Cancel | undefined;

  const keepsUp = () => {
    if (socket.readyState !== socket.OPEN) return false;
    if (socket.bufferedAmount <= MAX_UNSENT_EVENT_BYTES) return true;
    server.site.context.supervisor.log.write('warn', 'dropped an event subscriber that fell too far behind');
    socket.terminate();
    return false;
  };
  const send = (message: unknown) => {
    if (keepsUp()) socket.send(JSON.stringify(message));
  };
  const resume = (admission: CallContext | Refusal) => {
    stopFeed?.();
    if ('status' in admission) socket.close(POLICY_VIOLATION, 'no longer allowed by the config');
    else if (socket.readyState === socket.OPEN) stopFeed = feed(admission, send);
  };
  const readmit = () => {
    const admission = server.site.admit(request);
    if (admission instanceof Promise) void admission.then(resume);
    else resume(admission);
  };

  const stopPings = every(PING_MILLISECONDS, () => socket.ping());
  server.onReload.add(readmit);
  // Each ping gets a pong, which piles up like anything else if it is not read.
  socket.on('ping', keepsUp);
  socket.on('error', () => socket.terminate());
  socket.on('close', () => {
    server.onReload.delete(readmit);
    stopPings();
    stopFeed?.();
  });
  // A reload may have come while this code was being loaded.
  readmit();
}

/** Sends a feed's messages as JSON, never waiting for the peer. After a reload its credentials are checked again. */
export function serveFeed(exchange: Exchange, feed: Feed): void {
  const { request, response } = exchange;
  if (!(request instanceof Request && request.upgrade)) {
    return refuse(response, { status: 426, reason: 'this is a WebSocket', headers: { Upgrade: 'websocket' } });
  }
  response.detachSocket(request.socket);
  handshakes.handleUpgrade(request, request.socket, Buffer.alloc(0), (socket) => stream(socket, exchange, feed));
}
