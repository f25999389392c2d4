import { once } from 'node:events';
import { createServer } from 'node:net';
import { networkInterfaces } from 'node:os';
import { httpStatus } from '../../../../lib/features/checks/http-status';
import { StatusReader } from '../../../../lib/features/checks/status-reader';
import { freePort } from '../../../support/ports';
import { onCleanup } from '../../../support/scratch';

const hasIpv6 = networkInterfaces().lo.some(({ address }) => address === '::1');
const statusOf = (url, signal = new AbortController().signal) => httpStatus(new URL(url), signal);

async function serve(answer, host = '127.0.0.1') {
  const port = await freePort();
  const server = createServer((socket) => {
    onCleanup(() => socket.destroy());
    socket.on('error', () => undefined).once('data', (request) => answer(socket, String(request)));
  });
  onCleanup(() => server.close());
  await once(server.listen(port, host), 'listening');
  return port;
}

const replying = (reply, host?) => serve((socket) => socket.end(reply, 'latin1'), host);

// The statuses are those that curl 7.88 reports.
test.each([
  ['bare line feeds', 'HTTP/1.1 200 OK\n\nok', 200],
  ['no reason', 'HTTP/1.0 503\r\n\r\n', 503],
  ['no end to its headers', 'HTTP/1.1 200 OK\r\nA: b', 200],
  ['odd spacing', 'HTTP/2  302Found\r\n\r\n', 302],
  [
    'odd headers',
    'HTTP/1.1 200 OK\r\na b : \x01\xff\r\n folded\r\nContent-Length: 0\r\nContent-Length: 0\r\n\r\n',
    200,
  ],
  ['huge headers', `HTTP/1.1 200 OK\r\n${`A: ${'x'.repeat(90_000)}\r\n`.repeat(3)}\r\n`, 200],
  ['interim replies', 'HTTP/1.1 100 Go\r\n\r\nHTTP/1.1 103 Hints\nLink: x\n\nHTTP/1.1 404 No\r\n\r\n', 404],
])('takes a reply with %s, in any pieces', async (_, reply, status) => {
  expect(await statusOf(`http://127.0.0.1:${await replying(reply)}/`)).toBe(status);
  const reader = new StatusReader();
  const early = [...Buffer.from(reply, 'latin1')].reduce((found, byte) => found ?? reader.push(Buffer.of(byte)), null);
  expect(early ?? reader.end()).toBe(status);
});

test.each([
  ['without a reply', ''],
  ['without a reply', 'HTTP/1.1 100 Continue\r\n\r\n'],
  ['not HTTP', 'SSH-2.0-OpenSSH\r\n'],
  ['not HTTP', 'HTTP/1.1 2000 OK\r\n\r\n'],
  ['longer than 1 MB', `HTTP/1.1 200 OK\r\nA: ${'x'.repeat(2_000_000)}`],
])('refuses as "%s" (%#)', async (problem, reply) => {
  await expect(statusOf(`http://127.0.0.1:${await replying(reply)}/`)).rejects.toThrow(problem);
});

test('sends the credentials in the URL, and the headers that servers insist on', async () => {
  let request;
  const port = await serve((socket, text) => {
    request = text;
    socket.end('HTTP/1.1 200 OK\r\n\r\n');
  });
  await statusOf(`http://me:p%40ss%zz@app.localhost:${port}/a b?c=d#e`);
  expect(request.split('\r\n')).toEqual([
    'GET /a%20b?c=d HTTP/1.1',
    `Host: app.localhost:${port}`,
    expect.stringMatching(/^User-Agent: supervisord-ts\//),
    'Accept: */*',
    'Connection: close',
    `Authorization: Basic ${btoa('me:p@ss%zz')}`,
    '',
    '',
  ]);
});

(hasIpv6 ? test : test.skip)('finds localhost on IPv6 too', async () => {
  const port = await replying('HTTP/1.1 204 OK\r\n\r\n', '::1');
  expect(await Promise.all([statusOf(`http://localhost:${port}`), statusOf(`http://[::1]:${port}`)])).toEqual([
    204, 204,
  ]);
});

test('says why it could not connect, and hangs up when told to', async () => {
  await expect(statusOf(`http://localhost:${await freePort()}/`)).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  const limit = new AbortController();
  let closed;
  const port = await serve((socket) => {
    closed = once(socket, 'close');
    limit.abort(new Error('time is up'));
  });
  await expect(statusOf(`http://127.0.0.1:${port}/`, limit.signal)).rejects.toThrow('time is up');
  await closed;
});
