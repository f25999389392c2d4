// Lets a WebSocket handshake go through authentication and the routes like any other request.
import { IncomingMessage, ServerResponse } from 'node:http';

/**
 * Counts only a WebSocket handshake as an upgrade. Node would emit `upgrade` for any offer, and Java's client offers
 * h2c with ordinary calls.
 */
export class UpgradableRequest extends IncomingMessage {
  // Not a `#` member: the base class's constructor calls the setter, before such a member would exist.
  declare private offersUpgrade: boolean | null;

  get upgrade(): boolean {
    return this.offersUpgrade === true && this.method === 'GET' && this.headers.upgrade?.toLowerCase() === 'websocket';
  }

  set upgrade(offered: boolean | null) {
    this.offersUpgrade = offered;
  }
}

/** A response for a handshake. Node no longer parses HTTP on its socket, which is therefore closed afterwards. */
export function responseToUpgrade(request: IncomingMessage, head: Buffer): ServerResponse {
  const { socket } = request;
  socket.on('error', () => undefined);
  socket.unshift(head);
  const response = new ServerResponse(request);
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  return response.on('finish', () => socket.destroySoon());
}
