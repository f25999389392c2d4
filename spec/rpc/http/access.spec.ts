import { createHash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { control, freePort, program, section, startDaemon, testAsRoot } from '../../support/daemon';
import { basicAuth, httpRequest, rpcRequest, wire } from '../../support/wire';

const LOGINS = {
  username: 'admin',
  password: `{SHA}${createHash('sha1').update('s3cret-admin').digest('hex')}`,
  readonly_username: 'guest',
  readonly_password: 's3cret-guest',
};

async function withInetServer(options = {}, more = {}) {
  const port = await freePort();
  const server = section('inet_http_server', { port: `127.0.0.1:${port}`, ...options });
  const daemon = await startDaemon([server, program('a')], more);
  return { daemon, port, status: (headers) => wire(port).status(rpcRequest('getState', headers)) };
}

test('requests that a browser marks as from another site are refused, even with the password', async () => {
  const { status, port } = await withInetServer(LOGINS);
  const as = (headers) => status({ ...basicAuth('admin', 's3cret-admin'), Host: `box.example:${port}`, ...headers });
  for (const headers of [
    { Origin: 'http://evil.example' },
    { Origin: 'http://box.example:1' },
    { Origin: 'null' },
    { Origin: 'http://undefined' },
    { Referer: 'http://evil.example/page' },
    { 'Sec-Fetch-Site': 'cross-site' },
    { 'Sec-Fetch-Site': 'same-site' },
  ]) {
    expect([headers, await as(headers)]).toEqual([headers, 403]);
  }
  expect(await as({ Origin: `http://box.example:${port}` })).toBe(200);
  expect(await as({ Origin: 'https://proxy.example', 'Sec-Fetch-Site': 'same-origin' })).toBe(200);
  expect(await as({ Origin: 'http://proxy.example', 'X-Forwarded-Host': 'proxy.example' })).toBe(200);
});

test('without a password, a browser must use a name of ours, and other clients may use any', async () => {
  const { status } = await withInetServer({ allowed_hosts: 'ops.example' });
  const browser = (host) => status({ Host: host, Origin: `http://${host}` });
  expect(await browser('rebound.example:9001')).toBe(403);
  expect(await status({ Host: 'rebound.example', 'Accept-Language': '*' })).toBe(403);
  for (const host of ['localhost:9001', '127.0.0.1:9001', '[::1]:9001', 'ops.example'])
    expect(await browser(host)).toBe(200);
  expect(await status({ Host: 'supervisor.svc.cluster.local:9001' })).toBe(200);
});

test('a read-only user can look, and change nothing, not even through a multicall', async () => {
  const daemon = await startDaemon([program('a')], { server: { ...LOGINS, password: 'plain' } });
  const guest = control(daemon.files, { username: 'guest', password: 's3cret-guest' });
  await expect(guest.call('stopProcess', 'a')).rejects.toThrow('a read-only user may not call supervisor.stopProcess');
  const calls = ['shutdown', 'reloadConfig', 'clearLog'].map((name) => ({ methodName: `supervisor.${name}` }));
  expect(await guest.call('system.multicall', calls)).toMatchObject(calls.map(() => ({ faultCode: 30 })));
  expect((await guest.info('a')).statename).toBe('RUNNING');
});

test('only the right pair gets in, and no password reaches the log', async () => {
  const { status, daemon } = await withInetServer(LOGINS, { supervisord: { loglevel: 'blather' } });
  expect(await status({})).toBe(401);
  expect(await status(basicAuth('admin', 's3cret-admin'))).toBe(200);
  for (const pair of [
    ['admin', LOGINS.password],
    ['admin', 's3cret-guest'],
    ['guest', 's3cret-admin'],
  ]) {
    expect(await status(basicAuth(...pair))).toBe(401);
  }
  await daemon.call('shutdown');
  expect((await daemon.finished).stdout).not.toMatch(/s3cret|SHA/);
});

test('a peer that keeps guessing is overtaken by a connection that has logged in', async () => {
  const { status, port } = await withInetServer(LOGINS);
  const known = wire(port);
  const login = rpcRequest('getState', basicAuth('admin', 's3cret-admin'));
  await known.status(login);
  for (let guess = 0; guess < 6; guess++) await status(basicAuth('admin', `guess ${guess}`));
  const order = [];
  await Promise.all([
    status(basicAuth('admin', 'again')).then((code) => order.push(code)),
    known.status(login).then(() => known.status(login).then((code) => order.push(code))),
  ]);
  expect(order).toEqual([200, 401]);
});

test('sockets and AUTO logs are private whatever the umask', async () => {
  const daemon = await startDaemon([program('a')], { wrapper: ['sh', '-c', 'umask 0; exec "$@"', 'sh'] });
  const mode = (name) => (statSync(daemon.path(name)).mode & 0o777).toString(8);
  expect(mode('supervisor.sock')).toBe('700');
  const autoLogs = readdirSync(daemon.dir).filter((name) => name.startsWith('a-std'));
  expect(autoLogs.map(mode)).toEqual(['600', '600']);
});

testAsRoot('a server open to other machines without a password is warned of', async () => {
  const daemon = await startDaemon([section('inet_http_server', { port: '*:9001' })], {
    wrapper: ['unshare', '--net'],
  });
  expect(await daemon.logged('has no password and is open to other machines')).toContain(
    "WARN Server 'inet_http_server'",
  );
});

test('a log stream needs the password too', async () => {
  const { port } = await withInetServer(LOGINS);
  expect(await wire(port).status(httpRequest('GET /mainlogtail'))).toBe(401);
});
