import { MAX_CONNECTIONS, MAX_REQUEST_BYTES } from '../../../rpc/limits';
import { program, startDaemon } from '../../support/daemon';
import { until } from '../../support/until';
import { httpRequest, rpcRequest, wire } from '../../support/wire';

async function connectTo(sections = []) {
  const daemon = await startDaemon(sections);
  return { daemon, connect: () => wire(daemon.path('supervisor.sock')) };
}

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
  expect(await connect().receives('\r\n\r\n')).toMatch(/^HTTP\/1.1 503/);
  expect(await daemon.call('getVersion')).toBe('3.0');
  held[0].socket.destroy();
  await until(async () => (await connect().status(rpcRequest('getState'))) === 200);
});
