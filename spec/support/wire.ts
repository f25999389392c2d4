import { connect } from 'node:net';
import { onCleanup } from './scratch';
import { until } from './until';

type Headers = Record<string, string | number>;

/** A connection that hides nothing: to a socket's path, or a port on loopback. */
export function wire(address: string | number) {
  const socket = typeof address === 'number' ? connect(address, '127.0.0.1') : connect(address);
  const connection = {
    socket,
    received: '',
    closed: false,
    receives: (text: string): Promise<string> =>
      until(() => connection.received.includes(text) && connection.received, text),
    /** Sends a request, and gives the status of its reply. */
    status: async (request: string): Promise<number> => {
      connection.received = '';
      socket.write(request);
      return Number((await connection.receives('\r\n\r\n')).split(' ')[1]);
    },
  };
  socket.setEncoding('utf8').on('data', (text: string) => (connection.received += text));
  socket.on('error', () => undefined).on('close', () => (connection.closed = true));
  onCleanup(() => socket.destroy());
  return connection;
}

export function httpRequest(line: string, headers: Headers = {}, body = ''): string {
  const fields = Object.entries({ Host: '127.0.0.1', 'Content-Length': Buffer.byteLength(body), ...headers });
  return `${line} HTTP/1.1\r\n${fields.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n${body}`;
}

export function rpcRequest(method: string, headers: Headers = {}, ...strings: string[]): string {
  const params = strings.map((text) => `<param><value>${text}</value></param>`).join('');
  const body = `<methodCall><methodName>supervisor.${method}</methodName><params>${params}</params></methodCall>`;
  return httpRequest('POST /RPC2', headers, body);
}

export const basicAuth = (username: string, password: string) => ({
  Authorization: `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`,
});
