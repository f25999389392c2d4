import { once } from 'node:events';
import { createConnection } from 'node:net';
import { promisify } from 'node:util';
import { MAX_CONNECTIONS, MAX_REQUEST_BYTES } from '../../../rpc/limits';
import { program, startDaemon } from '../../support/daemon';
import { onCleanup } from '../../support/scratch';
import { until } from '../../support/until';
import { basicAuth, httpRequest, rpcRequest, wire } from '../../support/wire';

async function connectTo(sections = []) {
  const daemon = await startDaemon(sections);
  return { daemon, connect: () => wire(daemon.path('supervisor.sock')) };
}

/** As a client does that reads nothing until it has sent all. Rejects if the daemon no longer takes the rest. */
async function sendAfterRefusal(daemon, first, rest) {
  const socket = createConnection({ path: daemon.path('supervisor.sock'), allowHalfOpen: true }).setEncoding('utf8');
  onCleanup(() => socket.destroy());
  let received = '';
  socket.on('data', (text) => (received += text)).on('error', () => undefined);
  if (first) socket.write(first);
  await once(socket, 'end');
  // By the time that it answers another client, it has done all that it does at once to this one.
  await daemon.call('getVersion');
  await promisify(socket.write.bind(socket))(rest);
  return received;
}

test.each([
  [401, 1024 * 1024, {}],
  [413, MAX_REQUEST_BYTES + 1, basicAuth('user', 'secret')],
])('a client that is refused with %i can still send its body', async (status, length, headers) => {
  const daemon = await startDaemon([], { server: { username: 'user', password: 'secret' } });
  const head = httpRequest('POST /RPC2', { ...headers, 'Content-Length': length });
  expect(await sendAfterRefusal(daemon, head, Buffer.alloc(length))).toMatch(`HTTP/1.1 ${status}`);
});

test('a request that follows a refusal is not carried out', async () => {
  const server = { username: 'user', password: 'secret' };
  const daemon = await startDaemon([program('a', 'sleep 600', { autostart: false })], { server });
  const start = rpcRequest('startProcess', basicAuth('user', 'secret'), 'a');
  await sendAfterRefusal(daemon, httpRequest('POST /RPC2', { 'Content-Length': 1 }), `x${start}`);
  await daemon.call('getVersion');
  expect((await daemon.info('a')).statename).toBe('STOPPED');
});

test.each([{}, { Expect: '100-continue' }])(
  'too long a request gets 413 before its body is sent (%j)',
  async (headers) => {
    const { connect } = await connectTo();
    const connection = connect();
    expect(
      await connection.status(httpRequest('POST /RPC2', { ...headers, 'Content-Length': MAX_REQUEST_BYTES + 1 })),
    ).toBe(413);
    await until(() => connection.closed);
  },
);

test('a request of unknown length gets 411', async () => {
  const { connect } = await connectTo();
  expect(await connect().status('POST /RPC2 HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n')).toBe(411);
});

test('an idle connection is kept for hours', async () => {
  const connection = (await connectTo()).connect();
  await connection.status(rpcRequest('getState'));
  expect(Number(/Keep-Alive: timeout=(\d+)/.exec(connection.received)[1])).toBeGreaterThan(3600);
});

test('a reply that had to wait counts its length in bytes, and reaches a client that has closed its side', async () => {
  const connection = (await connectTo([program('é€', 'false', { autostart: false, startsecs: 60 })])).connect();
  connection.socket.end(rpcRequest('startProcess', {}, 'é€'));
  const [head, body] = (await connection.receives('</methodResponse>\n')).split('\r\n\r\n');
  expect(body).toContain('SPAWN_ERROR: é€');
  expect(head).toContain(`Content-Length: ${Buffer.byteLength(body)}\r`);
});

test('connections past the limit get 503, until one closes', async () => {
  const { connect, daemon } = await connectTo();
  const held = [];
  // The daemon's own client holds one.
  while (held.length < MAX_CONNECTIONS - 1) {
    const batch = Array.from({ length: Math.min(100, MAX_CONNECTIONS - 1 - held.length) }, connect);
    await Promise.all(batch.map((connection) => connection.status(rpcRequest('getState'))));
    held.push(...batch);
  }
  expect(await sendAfterRefusal(daemon, '', rpcRequest('getState'))).toMatch(/^HTTP\/1.1 503/);
  expect(await daemon.call('getVersion')).toBe('3.0');
  held[0].socket.destroy();
  await until(async () => (await connect().status(rpcRequest('getState'))) === 200);
});
