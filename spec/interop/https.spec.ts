import { inetServer, printed, startCtl } from '../support/console';
import { freePort, program, run, startDaemon } from '../support/daemon';
import { scratch } from '../support/scratch';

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
