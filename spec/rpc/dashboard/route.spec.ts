import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { request } from 'node:http';
import { inetServer } from '../../support/console';
import { configure, freePort, program, run } from '../../support/daemon';
import { install } from '../../support/handover';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';
import { ACCOUNTS, ADMIN, GUEST, startWebDaemon } from '../../support/web';

test('the page comes under a strict policy, and its files can be cached', async () => {
  const { get } = await startWebDaemon([]);
  const page = await get('/');
  expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
  const links = [...(await page.text()).matchAll(/"(assets\/.*?)"/g)].map(([, link]) => `/${link}`);
  expect(links).toHaveLength(3);
  for (const link of links) {
    const { status, headers } = await get(link);
    expect(status).toBe(200);
    expect((await get(link, { headers: { 'If-None-Match': headers.get('etag') } })).status).toBe(304);
  }
  expect((await get('/assets/..%2floader.js')).status).toBe(404);
});

test('all of it is served after the package has been removed', async () => {
  const [files, port] = [scratch(), await freePort()];
  install(files, 'package');
  run(files.path('package/bin/supervisord'), ['-n', '-c', configure(files, [inetServer(port)])]);
  await until(() => fetch(`http://127.0.0.1:${port}/RPC2`));
  rmSync(files.path('package'), { recursive: true });
  for (const path of ['', 'assets/main.js', 'metrics', 'api/extended/getHostStats']) {
    expect((await fetch(`http://127.0.0.1:${port}/${path}`)).status).toBe(200);
  }
});

test("Supervisor's links act, and lead back with its messages", async () => {
  const daemon = await startWebDaemon([program('web')]);
  const follow = async (query, init) => {
    const { status, headers } = await daemon.get(`/index.html?${query}`, init);
    expect(status).toBe(301);
    return new URL(headers.get('location'), daemon.url).searchParams.get('message');
  };
  const { pid } = await daemon.reaches('web', 'RUNNING');
  expect(await follow('processname=web&action=restart')).toBe('Process web restarted');
  expect([0, pid]).not.toContain((await daemon.info('web')).pid);
  expect(await follow('processname=web&action=start')).toBe('ERROR: Process web: already started');
  expect(await follow('', { method: 'POST', body: 'processname=web&action=stop' })).toBe('Process web stopped');
  expect(await follow('processname=web&action=stop')).toBe('unexpected rpc fault [70] NOT_RUNNING: web');
  expect(await follow('processname=web&action=clearlog')).toBe('Log for web cleared');
  expect(await follow('processname=a%0D%0Ab&action=stop')).toBe('No such process named a\r\nb');
  expect(await follow('action=restartall')).toMatch(/^All restarted at \w{3} \w{3} \d+ [\d:]{8} \d{4}$/);
  expect((await daemon.info('web')).statename).toBe('RUNNING');
  expect(await follow('action=stopall')).toMatch(/^All stopped at/);
  expect((await daemon.info('web')).statename).toBe('STOPPED');
  expect((await daemon.get('/?action=dance')).status).toBe(400);
});

test('they do nothing for another site, a read-only user or a prefetch', async () => {
  const daemon = await startWebDaemon([program('web')], { inet: ACCOUNTS });
  const status = async (headers, method) =>
    (await daemon.get('/index.html?processname=web&action=stop', { headers, method })).status;
  expect(await status({ ...ADMIN, Referer: 'http://other.example/' })).toBe(403);
  expect(await status({ ...ADMIN, 'Sec-Fetch-Site': 'cross-site' })).toBe(403);
  expect(await status(GUEST)).toBe(403);
  expect(await status({ ...ADMIN, 'Sec-Purpose': 'prefetch' })).toBe(405);
  expect(await status(ADMIN, 'HEAD')).toBe(405);
  expect((await daemon.info('web')).statename).toBe('RUNNING');
});

test('they do nothing for a browser that does not say which page sent it', async () => {
  const daemon = await startWebDaemon([program('web')]);
  // Not fetch, which adds headers of its own.
  const status = async (headers, method = 'GET') => {
    const sent = request(`${daemon.url}/index.html?processname=web&action=stop`, { headers, method }).end();
    const [response] = await once(sent, 'response');
    return response.resume().statusCode;
  };
  const browser = { 'User-Agent': 'Mozilla/5.0', 'Accept-Language': 'en' };
  await daemon.reaches('web', 'RUNNING');
  expect(await status(browser)).toBe(403);
  expect((await daemon.info('web')).statename).toBe('RUNNING');
  expect(await status({ ...browser, Referer: `${daemon.url}/` })).toBe(301);
  expect(await status(browser, 'POST')).toBe(301);
  expect(await status({ 'User-Agent': 'Mozilla/5.0 PowerShell/7.4' })).toBe(301);
});

test('tail.html shows a log as text, and /logfile gives its very bytes', async () => {
  const files = scratch();
  const content = Buffer.concat([Buffer.from(`first${'.'.repeat(2000)}<b>&`), Buffer.from([0xff])]);
  const stdout_logfile = files.write('web.log', content);
  const { get } = await startWebDaemon([program('web', 'sleep 600', { stdout_logfile, stderr_logfile: 'NONE' })], {
    files,
  });
  const text = async (path) => (await get(path)).text();
  expect(await text('/tail.html?processname=web')).toMatch(/<pre>\.+&lt;b&gt;&amp;/);
  expect(await text('/tail.html?processname=web&limit=5000')).toContain('<pre>first');
  expect(await text('/tail.html?processname="><i>')).not.toContain('<i>');
  expect(Buffer.from(await (await get('/logfile?name=web')).arrayBuffer())).toEqual(content);
  expect((await get('/logfile?name=web&channel=stderr')).status).toBe(404);
  expect((await get('/logfile?name=nobody')).status).toBe(404);
});
