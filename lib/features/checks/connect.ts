import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { unlessAborted } from '../support/abortable';
import { sleepUntilAborted } from '../support/timing';

/** The head start of each address over the next. */
const STAGGER_MILLISECONDS = 200;

/** As for curl, these names mean this machine in both families, whatever /etc/hosts says. */
export const isLocalName = (host: string): boolean => /(^|\.)localhost\.?$/i.test(host);

async function addressesOf(host: string, signal: AbortSignal): Promise<string[]> {
  if (isLocalName(host)) return ['127.0.0.1', '::1'];
  const found = await unlessAborted(lookup(host, { all: true }), signal);
  return found.map(({ address }) => address);
}

/** Connects to whichever of the host's addresses accepts first. Rejects with the first one's error. */
export async function connectToAny(host: string, port: number, signal: AbortSignal): Promise<Socket> {
  const sockets: Socket[] = [];
  const attempts: Promise<Socket>[] = [];
  let connected: Socket | undefined;
  try {
    for (const address of await addressesOf(host, signal)) {
      const socket = connect({ host: address, port }).on('error', () => undefined);
      const attempt = once(socket, 'connect', { signal }).then(() => (connected ??= socket));
      sockets.push(socket);
      attempts.push(attempt);
      const settled = new AbortController();
      void attempt.catch(() => undefined).finally(() => settled.abort());
      await sleepUntilAborted(STAGGER_MILLISECONDS, settled.signal);
      if (connected ?? signal.aborted) break;
    }
    return await Promise.any(attempts);
  } catch (error) {
    throw error instanceof AggregateError ? error.errors[0] : error;
  } finally {
    for (const socket of sockets) if (socket !== connected) socket.destroy();
  }
}
