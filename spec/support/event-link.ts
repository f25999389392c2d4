import { once } from 'node:events';
import { WebSocket } from 'ws';
import { onCleanup } from './scratch';
import { until } from './until';

/** Rejects with the status if the handshake is refused. */
export async function subscribe(port, path = '/all', headers = {}) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}${path}`, { headers });
  onCleanup(() => socket.terminate());
  const messages = [];
  socket.on('message', (data) => messages.push(JSON.parse(data)));
  await once(socket, 'open');
  return { socket, messages, hears: hearing(() => messages) };
}

/** Waits for a [header, body] with that header and those fields, and gives the body. */
export const hearing =
  (messages) =>
  (header, fields = {}) =>
    until(
      () =>
        messages().find(
          ([heard, body]) => heard === header && Object.entries(fields).every(([key, value]) => body[key] === value),
        )?.[1],
      `${header} with ${JSON.stringify(fields)}`,
    );
