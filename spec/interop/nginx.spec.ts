import { freePort, program, run, startDaemon } from '../support/daemon';
import { scratch } from '../support/scratch';
import { until } from '../support/until';

const TEMPORARY = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
  (kind) => `${kind}_temp_path @DIR@/${kind};`,
);

it('runs nginx, shows its requests through the stock client, and brings it back when killed', async () => {
  const files = scratch();
  const port = await freePort();
  files.write('site/index.html', 'served by nginx');
  files.write(
    'nginx.conf',
    `pid @DIR@/nginx.pid;
    events {}
    http {
      ${TEMPORARY.join('\n')}
      access_log /dev/stdout;
      server { listen 127.0.0.1:${port}; root @DIR@/site; }
    }`,
  );
  const command = '/usr/sbin/nginx -e /dev/stderr -c @DIR@/nginx.conf -g "daemon off;"';
  const d = await startDaemon([program('nginx', command, { autorestart: true })], { files });
  const page = (query) => until(async () => (await fetch(`http://127.0.0.1:${port}/?${query}`)).text());
  const logged = (query) =>
    until(async () => {
      const { stdout } = await run('/usr/bin/supervisorctl', ['-c', d.path('supervisord.conf'), 'tail', 'nginx'])
        .finished;
      return stdout.includes(`"GET /?${query} HTTP/1.1" 200`);
    }, `${query} in the log`);

  expect(await page('first')).toBe('served by nginx');
  await logged('first');

  const { pid } = await d.reaches('nginx', 'RUNNING');
  // With its workers, which would otherwise keep the port and go on answering.
  process.kill(-pid, 'SIGKILL');
  await until(async () => (await d.reaches('nginx', 'RUNNING')).pid !== pid, 'a new nginx');
  expect(await page('second')).toBe('served by nginx');
  await logged('second');
});
