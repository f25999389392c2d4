import { once } from 'node:events';
import { createServer } from 'node:http';
import { SupervisorClient } from '../../../index';
import { onCleanup, scratch } from '../../support/scratch';

async function clientOf(handler, options = {}) {
  const path = scratch().path('sock');
  const server = createServer(handler).listen(path);
  await once(server, 'listening');
  onCleanup(() => server.close().closeAllConnections());
  return { server, client: new SupervisorClient({ url: `unix://${path}`, ...options }) };
}

const REPLY = '<methodResponse><params><param><value><int>7</int></value></param></params></methodResponse>';

it.each([
  ['is not XML-RPC', (_request, response) => response.end('<html>'), 'EPROTO'],
  ['never comes', (request) => request.socket.destroy(), 'ECONNRESET'],
  ['is cut short', (request, response) => response.write('<method', () => request.socket.end()), 'ECONNRESET'],
])('rejects when the reply %s', async (_what, handler, code) => {
  const { client } = await clientOf((request, response) =>
    request.resume().on('end', () => handler(request, response)),
  );
  await expect(client.getPID()).rejects.toMatchObject({ name: 'ConnectionError', code });
});

it('gives up on a silent server when it has a timeout', async () => {
  const { client } = await clientOf(() => undefined, { timeout: 20 });
  await expect(client.getPID()).rejects.toMatchObject({ name: 'ConnectionError', code: 'ETIMEDOUT' });
});

it('keeps its connection, and replaces one that the server has just closed', async () => {
  const { server, client } = await clientOf((_request, response) => response.end(REPLY));
  let connections = 0;
  server.on('connection', () => connections++);
  await client.getPID();
  await client.getPID();
  expect(connections).toBe(1);
  server.closeAllConnections();
  expect(await client.getPID()).toBe(7);
  expect(connections).toBe(2);
});

it('decodes a character that a stream splits, and ends the stream on abort', async () => {
  let stream;
  const bytes = Buffer.from('a€');
  const { client } = await clientOf((_request, response) => (stream = response).write(bytes.subarray(0, 2)));
  const stop = new AbortController();
  const texts = [];
  for await (const text of client.followMainLog(stop.signal)) {
    if (texts.push(text) === 1) stream.write(bytes.subarray(2));
    else stop.abort();
  }
  expect(texts).toEqual(['a', '€']);
});
