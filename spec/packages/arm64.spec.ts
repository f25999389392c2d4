import { readdirSync } from 'node:fs';
import { supvisors } from '../support/cluster';
import { section } from '../support/daemon';
import { scratch } from '../support/scratch';
import { configureRoot, expectToRunAndUpgrade } from './scenarios';
import { bareRoot, deb, onHost, startContainer } from './support';

const TIMEOUT = 600_000;

async function emulatedRoot() {
  const files = bareRoot();
  const names = ['libc.so.6', 'libm.so.6', 'libdl.so.2', 'libpthread.so.0', 'libstdc++.so.6', 'libgcc_s.so.1'];
  const libraries = ['ld-linux-aarch64.so.1', ...names].map((name) => `/usr/aarch64-linux-gnu/lib/${name}`);
  await onHost('cp', '--dereference', ...libraries, files.path('lib'));
  return startContainer(files, { emulate: true });
}

test(
  'the archive runs and upgrades in place under qemu-user',
  async () => {
    await expectToRunAndUpgrade(await emulatedRoot(), 'arm64');
  },
  TIMEOUT,
);

test(
  "the .deb's daemon loads the cluster's packages, and has code caches",
  async () => {
    const [root, files] = [await emulatedRoot(), scratch()];
    await onHost('dpkg-deb', '--extract', deb('arm64'), files.dir);
    await onHost('cp', '-a', files.path('usr'), root.dir);
    configureRoot(root, [
      section('inet_http_server', { port: '127.0.0.1:9001' }),
      supvisors({ etcd_endpoints: 'http://127.0.0.1:2379', event_link: 'ZMQ', event_port: 9002 }),
    ]);
    expect(await root.attempt('supervisord', '--check', '-c', '/supervisord.conf')).toMatchObject({ code: 0 });
    const chunks = readdirSync(root.path('usr/lib/supervisord-ts/dist/supervisord'));
    expect(chunks).toContainEqual(expect.stringMatching(/^main\..*-arm64\.cache$/));
  },
  TIMEOUT,
);
