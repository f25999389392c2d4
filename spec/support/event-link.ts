import { once } from 'node:events';
import { WebSocket } from 'ws';
import { onCleanup } from './scratch';
import { until } from './until';

type Message = [header: string, body: Record<string, unknown>];

/** Rejects with the status if the handshake is refused. */
export async function subscribe(port: number, path = '/all', headers: Record<string, string> = {}) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}${path}`, { headers });
  onCleanup(() => socket.terminate());
  const messages: Message[] = [];
  socket.on('message', (data: Buffer) => messages.push(JSON.parse(data.toString()) as Message));
  await once(socket, 'open');
  return { socket, messages, hears: hearing(() => messages) };
}

/** Waits for a [header, body] with that header and those fields, and gives the body. */
export const hearing =
  (messages: () => Message[]) =>
  (header: string, fields: Record<string, unknown> = {}) =>
    until(
      () =>
        messages().find(
          ([heard, body]) => heard === header && Object.entries(fields).every(([key, value]) => body[key] === value),
        )?.[1],
      `${header} with ${JSON.stringify(fields)}`,
    );
