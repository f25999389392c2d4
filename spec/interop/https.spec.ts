import { chmodSync } from 'node:fs';
import { rootCertificates } from 'node:tls';
import { CTL, inetServer, printed, startCtl } from '../support/console';
import { freePort, program, run, startDaemon, testAsRoot } from '../support/daemon';
import { scratch } from '../support/scratch';
import { until } from '../support/until';

it('speaks https, trusting only the CA file and only for the name in the certificate', async () => {
  const files = scratch();
  const [cert, key] = [files.path('cert.pem'), files.path('key.pem')];
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=spec -addext subjectAltName=IP:127.0.0.1'.split(' ');
  await run('openssl', [...request, '-out', cert, '-keyout', key]).finished;
  const port = await freePort();
  const d = await startDaemon([inetServer(port, { ssl_certfile: cert, ssl_keyfile: key }), program('a')], { files });
  const server = `-shttps://127.0.0.1:${port}`;
  const failure = (text) => ({ code: 1, stdout: expect.stringMatching(text) });

  expect(await d.ctl(server, '--cafile', cert, 'version')).toMatchObject({ code: 0, stdout: '4.2.5\n' });
  expect(await d.ctl(server, '--cafile', cert, 'upgrade')).toMatchObject({ code: 0 });
  await printed(startCtl(d, server, '--cafile', cert, 'maintail', '-f'), "spawned: 'a'");
  expect(await d.ctl(server, 'version')).toMatchObject(failure(/self.signed certificate/));
  expect(await d.ctl(`-shttps://localhost:${port}`, '--cafile', cert, 'version')).toMatchObject(failure(/not match/));
  expect(await d.ctl(server, '--cafile', files.path('none'), 'version')).toMatchObject(
    failure(/cannot read the CA file/),
  );
});

/** A daemon that serves https, and whose program `a` checks that by an address for which the certificate is verified. */
async function selfChecking(files, options) {
  const names = 'subjectAltName=IP:127.0.0.1,IP:0.0.0.0';
  const request = `req -x509 -newkey rsa:2048 -nodes -subj /CN=spec -addext ${names} -out cert -keyout key`;
  await run('openssl', request.split(' '), { cwd: files.dir }).finished;
  const port = await freePort();
  const server = inetServer(port, { ssl_certfile: '@DIR@/cert', ssl_keyfile: '@DIR@/key' });
  // Linux takes 0.0.0.0 for 127.0.0.1.
  const check = { liveness_check_script: `https://0.0.0.0:${port}/RPC3`, liveness_check_period: 0.1 };
  const checked = program('a', 'sleep 600', { ...check, liveness_check_failure_threshold: 1_000_000 });
  return Object.assign(await startDaemon([server, checked], { files, ...options }), { port });
}

it('trusts NODE_EXTRA_CA_CERTS in checks, calls and event streams, reading it when it connects', async () => {
  const files = scratch();
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: files.path('extra') };
  const d = await selfChecking(files, { env });
  await d.logged('extra, which is not there');
  await d.logged('DEPTH_ZERO_SELF_SIGNED_CERT');
  files.write('extra', files.read('cert'));
  await d.logged('HTTP status 404');
  const args = ['-c', files.path('supervisord.conf'), `-shttps://127.0.0.1:${d.port}`];
  const listener = run(CTL, [...args, 'listen'], { env });
  await until(async () => (await d.call('sendRemoteCommEvent', 'hello', '')) && listener.stdout.includes('hello'));
});

testAsRoot("trusts the system's authorities, besides NODE_EXTRA_CA_CERTS", async () => {
  const files = scratch();
  const mount = 'mount --bind cert /etc/ssl/certs/ca-certificates.crt && exec "$@"';
  const env = { NODE_EXTRA_CA_CERTS: files.write('extra', rootCertificates[0]) };
  const d = await selfChecking(files, { env, wrapper: ['unshare', '--mount', 'sh', '-c', mount, 'sh'] });
  expect(await d.logged('HTTP status 404')).not.toContain('SELF_SIGNED');
});

testAsRoot('NODE_EXTRA_CA_CERTS may be relative, for root alone, and have a byte order mark', async () => {
  const files = scratch();
  chmodSync(files.dir, 0o777);
  const prepare = `chmod a+r key; (umask 77; printf '\\357\\273\\277' | cat - cert >extra); exec "$@"`;
  const options = { env: { NODE_EXTRA_CA_CERTS: 'extra' }, supervisord: { user: 'nobody' } };
  const d = await selfChecking(files, { ...options, wrapper: ['sh', '-c', prepare, 'sh'] });
  expect(await d.logged('HTTP status 404')).not.toContain('SELF_SIGNED');
});

it("a plug-in's own connections trust NODE_EXTRA_CA_CERTS", async () => {
  const d = await selfChecking(scratch(), {});
  const url = `https://127.0.0.1:${d.port}/healthz`;
  d.write('plugin.js', `fetch('${url}').then(({ status }) => console.log('got', status)); exports.make = () => ({});`);
  const config = d.write('client.conf', '[supervisorctl]\n[ctlplugin:x]\nsupervisor.ctl_factory=./plugin.js:make\n');
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: d.path('cert') };
  expect((await run(CTL, ['-c', config, 'help'], { env }).finished).stdout).toContain('got 200');
});
