import type { Agent } from 'node:http';
import { createWebSocketStream, WebSocket } from 'ws';
import type { Address } from './address';
import { ConnectionError, HttpError } from './errors';
import { connectUnix } from './unix-socket';

const POLICY_VIOLATION = 1008;

function open({ secure, target }: Address, path: string, { auth, agent }: { auth?: string; agent: Agent }): WebSocket {
  // The ws+unix: scheme cannot carry a path that has a colon or a space in it.
  if ('socketPath' in target) {
    return new WebSocket(`ws://localhost${path}`, { auth, createConnection: () => connectUnix(target.socketPath) });
  }
  const host = target.host.includes(':') ? `[${target.host}]` : target.host;
  return new WebSocket(`${secure ? 'wss' : 'ws'}://${host}:${target.port}${path}`, { auth, agent });
}

/** While the consumer is behind, the socket is not read. The daemon then drops it, and nothing piles up here. */
export async function* readMessages(
  address: Address,
  path: string,
  access: { auth?: string; agent: Agent },
  signal?: AbortSignal,
): AsyncGenerator<unknown, void> {
  const socket = open(address, path, access);
  const messages = createWebSocketStream(socket, { readableObjectMode: true, signal });
  let refusal: HttpError | undefined;
  socket.on('unexpected-response', (_, { statusCode = 0, statusMessage = '' }) => {
    refusal = new HttpError(address.url, statusCode, statusMessage);
    socket.terminate();
  });
  socket.on('close', (code) => {
    if (code === POLICY_VIOLATION) refusal = new HttpError(address.url, 401, 'Unauthorized');
  });
  try {
    for await (const message of messages) yield JSON.parse(String(message));
  } catch (error) {
    if (signal?.aborted) return;
    if (!refusal) throw new ConnectionError(address.url, error);
  }
  if (refusal) throw refusal;
}
