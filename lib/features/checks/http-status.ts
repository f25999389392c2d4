import { isIP, type Socket } from 'node:net';
import { VERSION } from '../../os/installation';
import { connectToAny, isLocalName } from './connect';
import { StatusReader } from './status-reader';

const LOOPBACK_ADDRESS = /^(127(\.\d+){3}|::1)$/;
const BODY_MILLISECONDS = 1000;
const BODY_BYTES = 1024 ** 2;

/** Byte by byte, and leaving alone a % that begins no escape. */
function percentDecoded(text: string): Buffer {
  const decode = (escape: string) => String.fromCharCode(parseInt(escape.slice(1), 16));
  return Buffer.from(text.replace(/%[\da-f]{2}/gi, decode), 'latin1');
}

function requestFor({ pathname, search, host, username, password }: URL): string {
  const headers = [`Host: ${host}`, `User-Agent: supervisord-ts/${VERSION}`, 'Accept: */*', 'Connection: close'];
  if (username || password) {
    headers.push(`Authorization: Basic ${percentDecoded(`${username}:${password}`).toString('base64')}`);
  }
  return `GET ${pathname}${search} HTTP/1.1\r\n${headers.join('\r\n')}\r\n\r\n`;
}

async function open(url: URL, signal: AbortSignal): Promise<Socket> {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (url.protocol === 'http:') return connectToAny(host, Number(url.port || 80), signal);
  const { connect } = await import('node:tls');
  // A service's certificate is for its public name, which a check from the same machine does not use.
  const verifies = !isLocalName(host) && !LOOPBACK_ADDRESS.test(host);
  const secureContext = verifies ? (await import('../../os/certificates')).trustingContext() : undefined;
  const socket = await connectToAny(host, Number(url.port || 443), signal);
  const servername = isIP(host) ? undefined : host;
  return connect({ socket, host, servername, secureContext, rejectUnauthorized: verifies });
}

function readStatus(socket: Socket, signal: AbortSignal): Promise<number> {
  return new Promise((resolve, reject) => {
    const reader = new StatusReader();
    const step = (read: () => number | undefined) => {
      try {
        const status = read();
        if (status === undefined) return;
        socket.off('data', onData);
        resolve(status);
      } catch (error) {
        socket.destroy(error as Error);
      }
    };
    const onData = (chunk: Buffer) => step(() => reader.push(chunk));
    socket.on('data', onData).on('error', reject);
    socket.on('end', () => step(() => reader.end()));
    signal.addEventListener('abort', () => reject(signal.reason as Error));
  });
}

/** Hanging up on a server that is still writing would fill its log with broken pipes, and ends a simple one. */
function discardBody(socket: Socket): void {
  const timer = setTimeout(() => socket.destroy(), BODY_MILLISECONDS).unref();
  const limit = socket.bytesRead + BODY_BYTES;
  socket.unref().on('close', () => clearTimeout(timer));
  socket.on('data', () => {
    if (socket.bytesRead > limit) socket.destroy();
  });
}

/** The status that a GET gives. Redirects are not followed, and no proxy is used. */
export async function httpStatus(url: URL, signal: AbortSignal): Promise<number> {
  const socket = await open(url, signal);
  try {
    signal.throwIfAborted();
    socket.write(requestFor(url));
    const status = await readStatus(socket, signal);
    discardBody(socket);
    return status;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
