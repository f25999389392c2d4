import { lookup } from 'node:dns/promises';
import { errorMessage } from '../../../lib/os/errors';
import { HEADERS, type EventTransport, type TransportOptions } from './transport';

/** Past this many unsent messages, a subscriber misses what follows. A period's statistics come all at once. */
const MAX_UNSENT_MESSAGES = 10_000;
const MAX_SUBSCRIPTION_BYTES = 1024;
const LINGER_MILLISECONDS = 200;
const [UNSUBSCRIBE, SUBSCRIBE] = [0, 1];

export async function openZeroMq(
  { XPublisher }: typeof import('zeromq'),
  { address: { host, port }, log, onDemand }: TransportOptions,
): Promise<EventTransport> {
  // ZeroMQ cannot bind a host name, only an address.
  const { address, family } = await lookup(host || '0.0.0.0', { family: host.includes(':') ? 6 : 4 });
  // To its subscribers this is a PUB socket. To us it also tells of the first and last subscription to each prefix.
  const socket = new XPublisher({
    ipv6: family === 6,
    linger: LINGER_MILLISECONDS,
    sendTimeout: 0,
    sendHighWaterMark: MAX_UNSENT_MESSAGES,
    maxMessageSize: MAX_SUBSCRIPTION_BYTES,
  });
  try {
    await socket.bind(`tcp://${family === 6 ? `[${address}]` : address}:${port}`);
  } catch (error) {
    socket.close();
    throw error;
  }

  const report = (error: unknown) => log.write('error', `cluster: ZeroMQ failed: ${errorMessage(error)}`);
  const prefixes = new Set<string>();
  const followSubscriptions = async () => {
    for await (const [frame] of socket) {
      const prefix = frame?.toString('latin1', 1) ?? '';
      if (!HEADERS.some((header) => header.startsWith(prefix))) continue;
      if (frame?.[0] === SUBSCRIBE) prefixes.add(prefix);
      if (frame?.[0] === UNSUBSCRIBE) prefixes.delete(prefix);
      onDemand();
    }
  };
  followSubscriptions().catch(report);
  return {
    isWanted: (header) => [...prefixes].some((prefix) => header.startsWith(prefix)),
    publish: ({ header, body }) => void socket.send([header, JSON.stringify(body)]).catch(report),
    close: () => socket.close(),
  };
}
