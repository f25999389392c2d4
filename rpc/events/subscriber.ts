import type { IncomingMessage } from 'node:http';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Logger } from '../../lib/logs/logger';
import { every } from '../../lib/os/clock';
import type { Refusal } from '../http/exchange';
import { MAX_UNSENT_EVENT_BYTES } from '../limits';

/** Proxies close a connection that has been silent for a minute. */
const PING_MILLISECONDS = 25_000;

export const NOT_A_WEBSOCKET: Refusal = {
  status: 426,
  reason: 'this is a WebSocket',
  headers: { Upgrade: 'websocket' },
};

const handshakes = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: 1024 });

/** Never waits: a peer that has fallen too far behind is dropped. */
export type SendText = (text: string) => void;

/** Completes the handshake of a peer that only listens. */
export function acceptSubscriber(
  request: IncomingMessage,
  log: () => Logger,
  onOpen: (socket: WebSocket, send: SendText) => void,
): void {
  handshakes.handleUpgrade(request, request.socket, Buffer.alloc(0), (socket) => {
    const keepsUp = () => {
      if (socket.readyState !== socket.OPEN) return false;
      if (socket.bufferedAmount <= MAX_UNSENT_EVENT_BYTES) return true;
      log().write('warn', 'dropped an event subscriber that fell too far behind');
      socket.terminate();
      return false;
    };
    const stopPings = every(PING_MILLISECONDS, () => socket.ping());
    // The peer's pings are answered with pongs, which also pile up here if it does not read them.
    socket.on('ping', keepsUp);
    socket.on('error', () => socket.terminate());
    socket.on('close', stopPings);
    onOpen(socket, (text) => {
      if (keepsUp()) socket.send(text);
    });
  });
}
