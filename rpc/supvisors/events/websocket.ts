import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { WebSocket } from 'ws';
import { errorMessage } from '../../../lib/os/errors';
import { listenOn } from '../../../lib/os/sockets';
import { acceptSubscriber, NOT_A_WEBSOCKET, type SendText } from '../../events/subscriber';
import { reasonToRefuseBrowser } from '../../http/browser-guard';
import { refuse, type Refusal } from '../../http/exchange';
import { responseToUpgrade } from '../../http/websocket-handshake';
import { HEADERS_MILLISECONDS, MAX_CONNECTIONS } from '../../limits';
import { HEADERS, type EventTransport, type Header, type TransportOptions } from './transport';

const GOING_AWAY = 1001;

/** The headers that a path such as /supvisors/process asks for. */
function subscriptionOf({ url = '' }: IncomingMessage): readonly Header[] | Refusal {
  const words = url.replace(/\?.*/s, '').split('/').filter(Boolean);
  const known: readonly string[] = ['all', ...HEADERS];
  if (words.length === 0 || !words.every((word) => known.includes(word))) {
    return { status: 404, reason: `the path must be made of ${known.join(', ')}` };
  }
  return HEADERS.filter((header) => words.includes(header) || words.includes('all'));
}

export async function openWebSockets({ address, log, onDemand }: TransportOptions): Promise<EventTransport> {
  const subscribers = new Map<WebSocket, { headers: readonly Header[]; send: SendText }>();
  // No page is served from this port, so any page that connects belongs to another site.
  const admit = (request: IncomingMessage) =>
    reasonToRefuseBrowser(request.headers, { section: '', address, credentials: undefined, allowedHosts: [] })
      ? { status: 403, reason: 'web pages may not read the events' }
      : subscriptionOf(request);

  const server = createServer({ headersTimeout: HEADERS_MILLISECONDS }, (_, response) => {
    refuse(response, NOT_A_WEBSOCKET);
  });
  server.maxConnections = MAX_CONNECTIONS;
  server.on('upgrade', (request: IncomingMessage, _, head: Buffer) => {
    const headers = admit(request);
    if ('status' in headers) return refuse(responseToUpgrade(request, head), headers);
    acceptSubscriber(
      request,
      () => log,
      (socket, send) => {
        subscribers.set(socket, { headers, send });
        socket.on('close', () => {
          subscribers.delete(socket);
          onDemand();
        });
        onDemand();
      },
    );
  });
  await once(server.listen({ fd: listenOn(address) }), 'listening');
  server.on('error', (error) => log.write('error', `cluster: cannot accept a subscriber: ${errorMessage(error)}`));

  const audienceOf = (header: Header) => [...subscribers.values()].filter(({ headers }) => headers.includes(header));
  return {
    isWanted: (header) => audienceOf(header).length > 0,
    publish({ header, body }) {
      const text = JSON.stringify([header, body]);
      for (const { send } of audienceOf(header)) send(text);
    },
    close() {
      server.close().closeAllConnections();
      for (const socket of subscribers.keys()) socket.close(GOING_AWAY);
    },
  };
}
