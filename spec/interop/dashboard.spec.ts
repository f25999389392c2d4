import { readFileSync } from 'node:fs';
import { inetServer } from '../support/console';
import { configure, freePort, program, run } from '../support/daemon';
import { gate, sh } from '../lib/features/support';
import { startProxy } from '../support/proxy';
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

describe('the plan', () => {
  const version = (number, script = 'exec sleep 600', options = {}) =>
    program('pool', sh(`: v${number}; ${script}`), { numprocs: 2, process_name: 'p%(process_num)d', ...options });
  const edit = (daemon, ...sections) => configure(daemon.files, [inetServer(daemon.port), ...sections]);
  const textOf = (page, name) => page.getByRole('list', { name }).innerText();

  it('is shown, refused once it is out of date, and applied step by step', async () => {
    const daemon = await startWebDaemon([version(1), program('old')]);
    await daemon.reaches('pool:p1', 'RUNNING');
    const page = await visit(daemon.url);
    const options = { environment: 'API_KEY=hunter22,NOTE="<b>x</b>"', ready_check: 'test -e @DIR@/ready' };
    configure(daemon.files, [inetServer(daemon.port, { allowed_hosts: 'a.test' }), version(2, undefined, options)]);
    await page.press('Plan');
    expect(await textOf(page, 'in the order')).toMatch(
      /Restart\spool:p0, pool:p1.*v1.* → .*v2.*API_KEY\sunset → \*{8}.*<b>x<\/b>.*Remove\sold/s,
    );
    expect(await textOf(page, 'Needs a reload')).toMatch(/inet_http_server.*allowed_hosts\sunset → a\.test/s);

    edit(daemon, version(3, undefined, options));
    await page.getByLabel('Processes at a time').fill('2');
    await page.press('Apply');
    await page.sees('Nothing was applied');
    await page.sees(': v3;');
    expect(await page.getByLabel('Processes at a time').inputValue()).toBe('2');
    await page.press('Apply');
    await page.sees('pool:p0 stopped');
    await page.sees('pool:p1 stopped');
    daemon.write('ready', '');
    await page.sees(/^Applied$/);
    expect(await textOf(page, 'Steps')).toMatch(/pool:p1 started.*old removed/s);
    await page.press('Plan again');
    await page.sees('No process needs a change.');
  });

  it('is followed to its rollback when a proxy cuts the call, and in another page', async () => {
    const daemon = await startWebDaemon([version(1)]);
    await daemon.reaches('pool:p1', 'RUNNING');
    const proxy = await startProxy(daemon.port);
    const page = await visit(proxy.url);
    edit(daemon, version(2, `echo "<i>no database</i>"; ${gate('fail')}; exit 3`, { startsecs: 600, startretries: 0 }));
    await page.press('Plan');
    await page.press('Apply');
    await page.sees('pool:p0 stopped');
    proxy.cut('extended/apply');
    const other = await visit(daemon.url);
    await other.press('Plan');
    await other.sees('pool:p0 stopped');
    daemon.write('fail', '');
    for (const each of [page, other]) {
      await each.sees('The apply failed, and was rolled back');
      expect(await each.locator('.plan-lines').innerText()).toBe('<i>no database</i>');
      expect(await textOf(each, 'Steps')).toMatch(/pool:p0 started rollback/);
    }
  });

  it('is open to a read-only user, who cannot apply it', async () => {
    const daemon = await startWebDaemon([version(1)], { inet: ACCOUNTS });
    const httpCredentials = { username: 'guest', password: 'two' };
    const page = await visit(daemon.url, { httpCredentials, viewport: { width: 360, height: 740 } });
    edit(daemon, version(2, `exec sleep 6${'0'.repeat(200)}`));
    await page.press('Plan');
    await page.sees('A read-only user cannot apply it.');
    expect(await page.getByRole('button', { name: 'Apply' }).count()).toBe(0);
    expect(await page.locator('.dialog-body').evaluate((body) => body.scrollWidth - body.clientWidth)).toBe(0);
  });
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
