import * as library from 'etcd3';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, symlinkSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { EtcdStore } from '../../../lib/features/cluster/store/etcd-store';
import { storeContract } from '../../lib/features/cluster/store/contract';
import { asInstance, supvisors } from '../../support/cluster';
import { configure, control, freePort, ROOT, run, section, startDaemon, testAsRoot } from '../../support/daemon';
import { install } from '../../support/handover';
import { onCleanup, scratch } from '../../support/scratch';
import { until } from '../../support/until';
import { loopbackHost, startEtcd } from '../../support/etcd';

async function oneMember(options?) {
  const etcd = startEtcd([await loopbackHost()], options);
  await etcd.ready();
  return etcd;
}

function storeOn({ endpoints }, leaseSeconds = 120) {
  const store = new EtcdStore(
    library,
    { endpoints: endpoints.split(','), prefix: '/spec/', leaseSeconds },
    { write() {} },
  );
  onCleanup(() => store.close());
  return store;
}

const instanceSections = async (options) => [
  section('inet_http_server', { port: `127.0.0.1:${await freePort()}` }),
  supvisors({ synchro_options: 'LIST', etcd_lease: 30, ...options }),
];

storeContract(async () => storeOn(await oneMember()));

test('a renewal gets through although the connection that it began on has gone silent', async () => {
  const { port } = new URL((await oneMember()).endpoints);
  const sockets = [];
  const relay = createServer((near) => {
    const far = connect(Number(port), '127.0.0.1');
    for (const socket of [near, far]) sockets.push(socket.on('error', () => undefined));
    near.pipe(far).pipe(near);
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  onCleanup(() => [relay.close(), ...sockets.map((socket) => socket.destroy())]);
  const store = storeOn(
    { endpoints: `http://127.0.0.1:${relay.address().port},http://localhost:${relay.address().port}` },
    18,
  );
  const lease = await store.grant();
  await store.commit([], [{ key: 'seat', value: 'x', lease }]);
  for (const socket of sockets) socket.unpipe();
  expect(await store.renew(lease, 'seat')).toBe(true);
  expect(await store.commit([{ key: 'seat', lease }], [])).toBe(0);
});

test('a member that has lost its quorum confirms no condition', async () => {
  const etcd = startEtcd([await loopbackHost(), await loopbackHost()]);
  await etcd.ready();
  const store = storeOn({ endpoints: etcd.members[0].url });
  const absent = { key: 'seat', value: undefined };
  expect(await store.commit([absent], [])).toBe(0);
  await etcd.members[1].kill();
  await expect(storeOn({ endpoints: etcd.members[0].url }, 4).commit([absent], [])).rejects.toThrow();
});

// etcd tells a reader that catches up quickly of the compaction, and a slow one not.
test.each([0, 300])('a watch that falls behind a compaction starts over, taking %d ms an update', async (delay) => {
  const etcd = await oneMember();
  const updates = [];
  const store = storeOn(etcd);
  store.follow((update) => {
    if (updates.push(update) < 8) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delay);
  });
  await until(() => updates.length === 1);
  await store.commit([], [{ key: 'doomed', value: 'x' }]);
  await until(() => updates.length === 2);
  // Run synchronously, so that the watch is not read meanwhile and etcd's buffers for it fill.
  const flood = `(async () => {
    const client = new (require('etcd3').Etcd3)({ hosts: process.argv[1] });
    const put = (size) => client.put('/spec/v1/noise').value('x'.repeat(size)).exec();
    for (let round = 0; round < 8; round++) await Promise.all(Array.from({ length: 100 }, () => put(round ? 1 : 100000)));
    await client.delete().key('/spec/v1/doomed');
    await client.kv.compact({ revision: (await put(2)).header.revision, physical: true });
    client.close();
  })()`;
  execFileSync(process.execPath, ['-e', flood, etcd.endpoints], { cwd: ROOT, env: {} });
  const fresh = await until(() => updates.slice(1).find(({ whole }) => whole));
  expect(fresh.writes).toEqual([{ key: 'noise', value: 'xx' }]);
});

function selfSigned() {
  const files = scratch();
  const [cert, key] = [files.path('cert.pem'), files.path('key.pem')];
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1'];
  const kind = ['-x509', '-nodes', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256'];
  execFileSync('openssl', ['req', ...kind, ...subject, '-out', cert, '-keyout', key], { stdio: 'pipe' });
  return { cert, key };
}

test('without etcd_cafile, an instance trusts NODE_EXTRA_CA_CERTS', async () => {
  const { cert, key } = selfSigned();
  const flags = [`--cert-file=${cert}`, `--key-file=${key}`];
  const { endpoints } = startEtcd([await loopbackHost()], { scheme: 'https', flags });
  const sections = await instanceSections({ etcd_endpoints: endpoints });
  const instance = asInstance(await startDaemon(sections, { env: { NODE_EXTRA_CA_CERTS: cert } }));
  await instance.inState('OPERATION');
  const stranger = await startDaemon(await instanceSections({ etcd_endpoints: endpoints }));
  await stranger.logged(/cannot join yet: .*self.signed certificate/);
});

test('an instance logs in over TLS, again when its login is void, and never by way of a proxy', async () => {
  const { cert, key } = selfSigned();
  const flags = [`--cert-file=${cert}`, `--key-file=${key}`, `--trusted-ca-file=${cert}`, '--client-cert-auth'];
  const etcd = await oneMember({ scheme: 'https', flags: [...flags, '--bcrypt-cost=4'] });
  const { ctl } = etcd.members[0];
  for (const line of [
    'user add root:root',
    'user grant-role root root',
    'user add app:secret',
    'role add app',
    'role grant-permission app --prefix readwrite /ours/',
    'user grant-role app app',
    'auth enable',
  ]) {
    await ctl(...line.split(' '));
  }
  let proxied = 0;
  const proxy = createServer((socket) => socket.destroy(void proxied++)).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  onCleanup(() => proxy.close());
  const proxyUrl = `http://127.0.0.1:${proxy.address().port}`;
  const env = { grpc_proxy: proxyUrl, https_proxy: proxyUrl, http_proxy: proxyUrl, no_proxy: '', no_grpc_proxy: '' };
  const options = {
    etcd_endpoints: etcd.endpoints,
    etcd_prefix: '/ours',
    etcd_username: 'app',
    etcd_cafile: cert,
    etcd_certfile: cert,
    etcd_keyfile: key,
  };

  const stranger = await startDaemon(await instanceSections({ ...options, etcd_password: 'wrong' }), { env });
  await stranger.logged(/cannot join yet: .*invalid user ID or password/);
  const sections = await instanceSections({ ...options, etcd_password: 'secret' });
  const instance = asInstance(await startDaemon(sections, { env }));
  await instance.inState('OPERATION');
  await ctl('--user=root:root', 'auth', 'disable');
  await ctl('auth', 'enable');
  expect(await instance.ask('restart_sequence')).toBe(true);
  expect(proxied).toBe(0);
});

testAsRoot('etcd3 is loaded before privileges are dropped, and its absence is explained', async () => {
  const files = scratch();
  const installed = scratch();
  const executable = install(installed, 'package');
  const sections = await instanceSections({ etcd_endpoints: (await oneMember()).endpoints });
  chmodSync(files.dir, 0o777);
  const config = configure(files, sections, { supervisord: { user: 'nobody' } });
  const supervisord = (...args) => run(executable, ['-c', config, ...args], { cwd: files.dir });
  expect(await supervisord('--check').finished).toMatchObject({ code: 2 });
  expect((await supervisord('-n').finished).stderr).toContain('needs the optional package etcd3');

  symlinkSync(join(ROOT, 'node_modules'), installed.path('node_modules'));
  chmodSync(installed.dir, 0o700);
  supervisord('-n');
  await asInstance(control(files)).inState('OPERATION');
});
