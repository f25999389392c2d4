import { readFileSync } from 'node:fs';
import { inetServer } from '../support/console';
import { configure, freePort, program, run } from '../support/daemon';
import { until } from '../support/until';
import { ACCOUNTS, startWebDaemon } from '../support/web';
import { visit } from './browser';

const pool = (numprocs, options) =>
  program('pool', 'sleep 600', { numprocs, process_name: 'p%(process_num)d', ...options });

it('restarts a program, and shows a killed one change state', async () => {
  const daemon = await startWebDaemon([program('web', 'sleep 600', { autorestart: false })]);
  const { pid } = await daemon.reaches('web', 'RUNNING');
  const page = await visit(daemon.url);
  await page.sees('Live');
  await page.press('Restart web');
  await page.sees('Restarted web');
  const restarted = await daemon.info('web');
  expect([0, pid]).not.toContain(restarted.pid);
  await page.sees(`pid ${restarted.pid}`);
  await page
    .row('web')
    .getByText(/\d [KM]B/)
    .waitFor();

  process.kill(restarted.pid, 'SIGKILL');
  await page.row('web').getByText('Exited').waitFor();
  await page.row('web').getByText('terminated by SIGKILL').waitFor();
});

it('follows, pauses, searches and downloads a log, which stays text', async () => {
  const name = '<i>x%20#?&';
  const daemon = await startWebDaemon([
    program('cat', 'cat', { process_name: name.replace('%', '%%'), environment: 'API_KEY="hunter22"' }),
  ]);
  const say = (text) => daemon.call('sendProcessStdin', `cat:${name}`, text);
  const page = await visit(daemon.url);
  await page.press(name, 'link');
  await page.sees('API_KEY=********');
  await say('one \x1b[31m<b>red</b>\x1b[0m\n');
  const colour = await page.getByText('<b>red</b>').evaluate((span) => getComputedStyle(span).color);
  expect(colour).toBe('rgb(255, 123, 134)');
  expect(await page.locator('b, i').count()).toBe(0);

  await page.press('Pause');
  await page.getByRole('button', { name: 'Follow' }).waitFor();
  for (let polls = 0; polls < 2; polls++) await page.waitForResponse(/getProcessStats/);
  await say('two\n');
  await page.waitForResponse(/getProcessStats/);
  expect(await page.getByRole('log').innerText()).toBe('one <b>red</b>');
  await page.press('Follow');
  await page.sees(/^two$/);

  await page.getByRole('searchbox').fill('E <B');
  await until(async () => (await page.locator('mark').allTextContents()).join('') === 'e <b');
  expect(await page.getByRole('log').innerText()).toBe('one <b>red</b>');
  const [download] = await Promise.all([page.waitForEvent('download'), page.press('Download the log', 'link')]);
  expect(readFileSync(await download.path(), 'utf8')).toBe('one \x1b[31m<b>red</b>\x1b[0m\ntwo\n');
});

it('scales, signals and stops a group, asking first, and explains a failure', async () => {
  const daemon = await startWebDaemon([pool(2), program('bad', 'false', { autostart: false, startsecs: 5 })]);
  const page = await visit(daemon.url);
  const choose = (item) => page.press('Actions for group pool').then(() => page.press(item, 'menuitem'));
  await choose('Scale…');
  await page.getByRole('spinbutton').fill('3');
  await page.press('Scale');
  await page.sees('3 of 3 running');
  await choose('Signal…');
  await page.getByLabel('TERM', { exact: true }).check();
  await page.press('Send');
  await page.row('p2').getByText('terminated by SIGTERM').waitFor();
  await page.sees('3 of 3 running');

  await choose('Stop');
  await page.sees('This stops 3 processes.');
  await page.press('Cancel');
  expect((await daemon.info('pool:p0')).statename).toBe('RUNNING');
  await choose('Stop');
  await page.press('Stop');
  await page.sees('0 of 3 running');

  await page.press('Start bad');
  await page.sees('bad did not stay up');
});

it('can be worked by keyboard', async () => {
  const daemon = await startWebDaemon([program('web'), program('db')]);
  const page = await visit(daemon.url);
  await page.row('db').waitFor();
  await until(() => page.keyboard.press('/').then(() => page.locator('input:focus').count()));
  await page.keyboard.type('we');
  await page.row('db').waitFor({ state: 'detached' });
  await until(() =>
    page.keyboard.press('Tab').then(() => page.locator('[aria-label="Actions for web"]:focus').count()),
  );
  for (const key of ['Enter', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await daemon.reaches('web', 'STOPPED');
});

it('shows what an update would change before applying it', async () => {
  const daemon = await startWebDaemon([program('old'), program('edited'), program('same')]);
  const { pid } = await daemon.reaches('same', 'RUNNING');
  const page = await visit(daemon.url);
  configure(daemon.files, [program('broken', 'sleep 1', { priority: 'high' })]);
  await page.press('Reread config');
  await page.sees(/supervisord\.conf/);
  configure(daemon.files, [inetServer(daemon.port), program('new'), program('edited', 'sleep 601'), program('same')]);
  await page.press('Reread config');
  await page.sees('Apply these changes?');
  expect(await page.locator('.changes').innerText()).toMatch(/Added\snew.*Changed\sedited.*Removed\sold/s);
  await page.press('Update');
  await page.sees('Applied the config');
  await page.row('old').waitFor({ state: 'detached' });
  await page.row('new').waitFor();
  expect((await daemon.call('extended.getProcessSettings', 'edited')).command).toBe('sleep 601');
  expect((await daemon.info('same')).pid).toBe(pid);
});

it('offers a read-only user no actions', async () => {
  const daemon = await startWebDaemon([pool(2)], { inet: ACCOUNTS });
  const page = await visit(daemon.url, { httpCredentials: { username: 'guest', password: 'two' } });
  const actions = page.getByRole('button', { name: /^(start|restart|stop|actions|more|reread)\b/i });
  await page.sees('Read-only');
  await page.sees('Live');
  expect(await actions.count()).toBe(0);
  await page.press('p0', 'link');
  await page.sees('Recent events');
  expect(await actions.count()).toBe(0);
});

it('says when the connection is lost, and recovers', async () => {
  const daemon = await startWebDaemon([program('web')]);
  const page = await visit(daemon.url);
  await page.sees('Live');
  await daemon.call('shutdown');
  await page.sees('Connection lost.');
  await daemon.exited;
  await startWebDaemon([program('other')], { port: daemon.port });
  await page.row('other').waitFor();
  await page.sees('Live');
  expect(await page.getByRole('alert').count()).toBe(0);
});

it('draws only what is in view of a thousand processes', async () => {
  const daemon = await startWebDaemon([
    pool(1000, { autostart: false, stdout_logfile: 'NONE', stderr_logfile: 'NONE' }),
  ]);
  const page = await visit(daemon.url);
  await page.row('p0').waitFor();
  await page.keyboard.press('End');
  await page.row('p999').waitFor();
  expect(await page.getByRole('row').count()).toBeLessThan(60);
  await page.getByRole('searchbox').fill('p500');
  await page.row('p500').waitFor();
  await daemon.call('startProcess', 'pool:p7');
  await page.getByRole('searchbox').fill('');
  await page.press('Running 1');
  await until(async () => (await page.getByRole('row').getByRole('link').allTextContents()).join() === 'p7');
});

it("has every view at a phone's width under a proxy's sub-path", async () => {
  const [daemon, port] = [await startWebDaemon([program('web')]), await freePort()];
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path @DIR@/${kind};`,
  );
  const config = `daemon off; pid @DIR@/nginx.pid; events {}
    http {
      ${temporary.join(' ')} access_log off;
      server {
        listen 127.0.0.1:${port};
        location /supervisor/ {
          proxy_pass ${daemon.url}/;
          proxy_http_version 1.1;
          proxy_set_header Host $http_host;
          proxy_set_header Upgrade $http_upgrade;
          proxy_set_header Connection $http_connection;
        }
      }
    }`;
  run('/usr/sbin/nginx', ['-e', daemon.path('nginx.log'), '-c', daemon.write('nginx.conf', config)]);
  const url = `http://127.0.0.1:${port}/supervisor/`;
  await until(() => fetch(url));
  const page = await visit(`${url}index.html?processname=web&action=restart`, {
    viewport: { width: 360, height: 740 },
  });
  await page.sees('Process web restarted');
  await page.sees('Live');
  const views = {
    web: 'Settings',
    Activity: "spawned: 'web'",
    Host: 'Core 0',
    API: 'gives array',
    Processes: 'Running',
  };
  for (const [link, text] of Object.entries(views)) {
    await page.press(link, 'link');
    await page.sees(text);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  }
  await page.press('API', 'link');
  await page.press('Send');
  await page.sees('"statename": "RUNNING"');
});
