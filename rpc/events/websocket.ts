import type { WebSocket } from 'ws';
import type { Cancel } from '../../lib/os/clock';
import { refuse, type Exchange, type Refusal } from '../http/exchange';
import { Request } from '../http/upgrade';
import type { CallContext } from '../methods/method';
import { acceptSubscriber, NOT_A_WEBSOCKET, type SendText } from './subscriber';

const POLICY_VIOLATION = 1008;

/** Sets a stream going for one generation of the daemon, and returns what stops it. */
export type Feed = (context: CallContext, send: (message: unknown) => void) => Cancel;

function stream(socket: WebSocket, sendText: SendText, { request, server }: Exchange, feed: Feed): void {
  let stopFeed: Cancel | undefined;

  const send = (message: unknown) => sendText(JSON.stringify(message));
  const resume = (admission: CallContext | Refusal) => {
    stopFeed?.();
    if ('status' in admission) socket.close(POLICY_VIOLATION, 'no longer allowed by the config');
    else if (socket.readyState === socket.OPEN) stopFeed = feed(admission, send);
  };
  const readmit = () => {
    const admission = server.serverContext.admit(request);
    if (admission instanceof Promise) void admission.then(resume);
    else resume(admission);
  };

  server.onReload.add(readmit);
  socket.on('close', () => {
    server.onReload.delete(readmit);
    stopFeed?.();
  });
  // A reload may have come while this code was being loaded.
  readmit();
}

/** Sends a feed's messages as JSON, never waiting for the peer. After a reload its credentials are checked again. */
export function serveFeed(exchange: Exchange, feed: Feed): void {
  const { request, response } = exchange;
  if (!(request instanceof Request && request.upgrade)) return refuse(response, NOT_A_WEBSOCKET);
  response.detachSocket(request.socket);
  const log = () => exchange.server.serverContext.context.supervisor.log;
  acceptSubscriber(request, log, (socket, send) => stream(socket, send, exchange, feed));
}
