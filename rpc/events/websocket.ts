import type { WebSocket } from 'ws';
import type { Cancel } from '../../lib/os/clock';
import { refuse, type Exchange, type Refusal } from '../http/exchange';
import { UpgradableRequest } from '../http/websocket-handshake';
import type { CallContext } from '../methods/method';
import { acceptSubscriber, NOT_A_WEBSOCKET, type SendText } from './subscriber';

const POLICY_VIOLATION = 1008;

/**
 * Starts sending messages under one config, and returns a function that stops it. It is called again after a reload.
 */
export type MessageSource = (context: CallContext, send: (message: unknown) => void) => Cancel;

function stream(socket: WebSocket, sendText: SendText, { request, server }: Exchange, source: MessageSource): void {
  let stopSource: Cancel | undefined;

  const send = (message: unknown) => sendText(JSON.stringify(message));
  const resume = (admission: CallContext | Refusal) => {
    stopSource?.();
    if ('status' in admission) socket.close(POLICY_VIOLATION, 'no longer allowed by the config');
    else if (socket.readyState === socket.OPEN) stopSource = source(admission, send);
  };
  const checkAccessAgain = () => {
    const admission = server.serverContext.admit(request);
    if (admission instanceof Promise) void admission.then(resume);
    else resume(admission);
  };

  server.onReload.add(checkAccessAgain);
  socket.on('close', () => {
    server.onReload.delete(checkAccessAgain);
    stopSource?.();
  });
  // A reload may have come while this code was being loaded.
  checkAccessAgain();
}

/** Sends messages as JSON, never waiting for the peer. After a reload the peer's credentials are checked again. */
export function serveMessages(exchange: Exchange, feed: MessageSource): void {
  const { request, response } = exchange;
  if (!(request instanceof UpgradableRequest && request.upgrade)) return refuse(response, NOT_A_WEBSOCKET);
  response.detachSocket(request.socket);
  const log = () => exchange.server.serverContext.context.supervisor.log;
  acceptSubscriber(request, log, (socket, send) => stream(socket, send, exchange, feed));
}
