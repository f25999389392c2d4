import { once } from 'node:events';
import { WebSocket } from 'ws';
import { inetServer } from './console';
import { freePort, startDaemon } from './daemon';
import { onCleanup } from './scratch';
import { until } from './until';

export const ACCOUNTS = { username: 'admin', password: 'one', readonly_username: 'guest', readonly_password: 'two' };
export const basic = (pair) => ({ Authorization: `Basic ${Buffer.from(pair).toString('base64')}` });
export const ADMIN = basic('admin:one');
export const GUEST = basic('guest:two');

/** Like startDaemon, with a TCP server as well, whose keys are in `inet`. */
export async function startWebDaemon(sections, { inet, port, ...options } = {}) {
  port ??= await freePort();
  const daemon = await startDaemon([inetServer(port, inet), ...sections], options);
  const url = `http://127.0.0.1:${port}`;
  const get = (path, init) => fetch(url + path, { redirect: 'manual', ...init });
  const parsed = async (response) => ({ status: response.status, body: JSON.parse(await response.text()) });
  return Object.assign(daemon, {
    port,
    url,
    get,
    getJson: (path, headers) => get(path, { headers }).then(parsed),
    post: (path, params = {}, headers = {}) =>
      get(`/api/${path}`, {
        method: 'POST',
        headers,
        body: typeof params === 'string' ? params : JSON.stringify(params),
      }).then(parsed),
    /** Rejects with the status if the handshake is refused. */
    async subscribe(query = '', headers = {}) {
      const socket = new WebSocket(`ws://127.0.0.1:${port}/events${query}`, { headers });
      onCleanup(() => socket.terminate());
      const events = [];
      socket.on('message', (data) => events.push(JSON.parse(data)));
      await once(socket, 'open');
      const hears = (name) => until(() => events.find(({ eventname }) => eventname === name), name);
      return { socket, events, hears };
    },
  });
}
