// Lets a WebSocket handshake take the same way through the gate and the routes as any other request.
import { IncomingMessage, ServerResponse } from 'node:http';

/** Node would hand over every request that offers an upgrade, and Java's client offers h2c with ordinary calls. */
export class Request extends IncomingMessage {
  declare private offersUpgrade: boolean | null;

  get upgrade(): boolean {
    return this.offersUpgrade === true && this.method === 'GET' && this.headers.upgrade?.toLowerCase() === 'websocket';
  }

  set upgrade(offered: boolean | null) {
    this.offersUpgrade = offered;
  }
}

/** Node has let go of the socket, so an ordinary answer is the last thing on it. */
export function responseToUpgrade(request: IncomingMessage, head: Buffer): ServerResponse {
  const { socket } = request;
  socket.on('error', () => undefined);
  socket.unshift(head);
  const response = new ServerResponse(request);
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  return response.on('finish', () => socket.destroySoon());
}
