import { once } from 'node:events';
import { WebSocket } from 'ws';
import type { StreamedEvent } from '../../rpc/client/types';
import { inetServer } from './console';
import { freePort, startDaemon, type DaemonOptions, type Keys } from './daemon';
import { onCleanup } from './scratch';
import { until } from './until';

type Headers = Record<string, string>;

export const ACCOUNTS = { username: 'admin', password: 'one', readonly_username: 'guest', readonly_password: 'two' };
export const basic = (pair: string) => ({ Authorization: `Basic ${Buffer.from(pair).toString('base64')}` });
export const ADMIN = basic('admin:one');
export const GUEST = basic('guest:two');

/** Like startDaemon, with a TCP server as well, whose keys are in `inet`. */
export async function startWebDaemon(
  sections: readonly string[],
  { inet, port, ...options }: DaemonOptions & { inet?: Keys; port?: number } = {},
) {
  port ??= await freePort();
  const daemon = await startDaemon([inetServer(port, inet), ...sections], options);
  const url = `http://127.0.0.1:${port}`;
  const get = (path: string, init?: RequestInit) => fetch(url + path, { redirect: 'manual', ...init });
  const parsed = async (response: Response) => ({
    status: response.status,
    body: JSON.parse(await response.text()) as unknown,
  });
  return Object.assign(daemon, {
    port,
    url,
    get,
    getJson: (path: string, headers?: Headers) => get(path, { headers }).then(parsed),
    post: (path: string, params: unknown = {}, headers: Headers = {}) =>
      get(`/api/${path}`, {
        method: 'POST',
        headers,
        body: typeof params === 'string' ? params : JSON.stringify(params),
      }).then(parsed),
    /** Rejects with the status if the handshake is refused. */
    async subscribe(query = '', headers: Headers = {}) {
      const socket = new WebSocket(`ws://127.0.0.1:${port}/events${query}`, { headers });
      onCleanup(() => socket.terminate());
      const events: StreamedEvent[] = [];
      socket.on('message', (data: Buffer) => events.push(JSON.parse(data.toString()) as StreamedEvent));
      await once(socket, 'open');
      const hears = (name: string) => until(() => events.find(({ eventname }) => eventname === name), name);
      return { socket, events, hears };
    },
  });
}
