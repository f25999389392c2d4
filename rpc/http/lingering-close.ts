import type { Socket } from 'node:net';
import { LINGER_MILLISECONDS, MAX_LINGERING_CONNECTIONS } from '../limits';

const lingering = new Set<Socket>();

function drop(socket: Socket): void {
  lingering.delete(socket);
  socket.destroy();
}

/**
 * Ends a connection whose request was refused unread. If it were closed at once, a client that is still writing would
 * see a broken pipe in place of the refusal. So what arrives is discarded until the client closes, within limits.
 */
export function closeAfterClient(socket: Socket): void {
  if (socket.destroyed) return;
  const [oldest] = lingering;
  if (oldest && lingering.size >= MAX_LINGERING_CONNECTIONS) drop(oldest);
  lingering.add(socket);
  const timer = setTimeout(() => drop(socket), LINGER_MILLISECONDS).unref();
  socket.on('close', () => {
    clearTimeout(timer);
    lingering.delete(socket);
  });
  socket.unref().end().resume();
}
