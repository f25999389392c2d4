// dpkg without systemd, as in an image. dpkg has no input here, so a question about a conffile fails the test.
import { existsSync } from 'node:fs';
import { program } from '../support/daemon';
import { until } from '../support/until';
import { CONFIG, copyRoot, startContainer } from './support';

const SHARED = ['supervisord', 'supervisorctl', 'echo_supervisord_conf', 'pidproxy'];
const SHARED_FILES = SHARED.map((name) => `/usr/bin/${name} /usr/share/man/man1/${name}.1.gz`).join(' ');
const DPKG = 'dpkg --force-unsafe-io';

const startDebian = async () => startContainer(await copyRoot('debian'));

async function expectOurCommands({ sh }) {
  expect(await sh('supervisord --help; supervisorctl --help')).toMatch(/supervisord-ts[^]*supervisord-ts/);
  expect(await sh('dpkg --verify supervisord-ts')).toBe('');
  await sh('supervisord --check');
}

async function expectDebiansCommands({ sh }) {
  expect(await sh(`md5sum ${SHARED_FILES} | sed 's,/,,' | grep -cxFf - /var/lib/dpkg/info/supervisor.md5sums`)).toBe(
    '8',
  );
  expect(
    await sh('dpkg-divert --list supervisord-ts; find /etc /usr/bin /usr/share/man -name "*supervisor*distrib*"'),
  ).toBe('');
}

test('alone, it runs conf.d, upgrades in place, and leaves only logs when purged', async () => {
  const root = await startDebian();
  const { sh } = root;
  await sh(`${DPKG} -i /ours.deb`);
  await expectOurCommands(root);
  root.write('etc/supervisor/conf.d/a.conf', program('a'));
  await sh('supervisord');
  await until(async () => /RUNNING/.test(await sh('supervisorctl status')));
  const pids = await sh('supervisorctl pid; supervisorctl pid a');

  expect(await sh(`${DPKG} -i /ours.deb`)).toContain('Upgraded to');
  expect(await sh('supervisorctl pid; supervisorctl pid a')).toBe(pids);
  expect(await sh('readlink /proc/$(supervisorctl pid)/exe')).toBe('/usr/lib/supervisord-ts/runtime/node');

  await sh(`echo '[broken' >/etc/supervisor/conf.d/b.conf`);
  expect(await root.attempt('sh', '-c', `${DPKG} -i /ours.deb`)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('goes on running the old version'),
  });
  await sh('rm /etc/supervisor/conf.d/*');
  expect(await sh('supervisorctl pid; supervisorctl pid a')).toBe(pids);

  await sh(`supervisorctl shutdown; echo '; mine' >>${CONFIG}; ${DPKG} -r supervisord-ts`);
  expect(root.read(CONFIG)).toContain('; mine');
  await sh(`${DPKG} -P supervisord-ts`);
  expect(await sh('find /etc /usr /var/lib -name "*supervisor*"; dpkg-divert --list supervisord-ts')).toBe('');
});

test("after Debian's, it takes the commands through upgrades of both, and gives them back", async () => {
  const root = await startDebian();
  await root.sh(`${DPKG} -i /supervisor.deb; echo '; mine' >>${CONFIG}`);
  const config = root.read(CONFIG);
  await root.sh(`${DPKG} -i /ours.deb; ${DPKG} -i /supervisor.deb; ${DPKG} -i /ours.deb`);
  await expectOurCommands(root);
  await root.sh('python3 -c "import supervisor.childutils"');
  await root.sh('/etc/init.d/supervisor start');
  await until(() => root.sh('supervisorctl pid'));
  expect(await root.sh('/etc/init.d/supervisor status')).toBe('supervisord is running');
  await root.sh(`/etc/init.d/supervisor stop; ${DPKG} -P supervisord-ts`);
  await expectDebiansCommands(root);
  expect(root.read(CONFIG)).toBe(config);
});

test("before Debian's, it keeps the commands, and then leaves that package as if it had been alone", async () => {
  const root = await startDebian();
  await root.sh(`${DPKG} -i /ours.deb; ${DPKG} -i /supervisor.deb`);
  await expectOurCommands(root);
  await root.sh(`${DPKG} -r supervisord-ts`);
  await expectDebiansCommands(root);
  expect(await root.sh(`${DPKG} -P supervisord-ts >/dev/null; dpkg --verify supervisor`)).toBe('');
});

test("purging Debian's leaves the config, and it can come back after ours has gone", async () => {
  const root = await startDebian();
  await root.sh(`${DPKG} -i /supervisor.deb; ${DPKG} -i /ours.deb; ${DPKG} -P supervisor`);
  expect(existsSync(root.path(CONFIG))).toBe(true);
  await expectOurCommands(root);
  await root.sh(`${DPKG} -P supervisord-ts; ${DPKG} -i /supervisor.deb`);
  await expectDebiansCommands(root);
  expect(await root.sh('dpkg --verify supervisor')).toBe('');
});

test('in a slim image, which has no man pages, it takes the commands and gives them back', async () => {
  const root = await startDebian();
  root.write('etc/dpkg/dpkg.cfg.d/slim', 'path-exclude /usr/share/man/*\npath-exclude /usr/share/doc/*\n');
  await root.sh(`rm -r /usr/share/man; ${DPKG} -i /supervisor.deb /ours.deb`);
  expect(await root.sh('supervisord --help')).toContain('supervisord-ts');
  await root.sh(`${DPKG} -P supervisord-ts`);
  expect(await root.sh('head -1 /usr/bin/supervisord')).toContain('python');
});

test("its unit is enabled only if Debian's is", async () => {
  const { sh } = await startDebian();
  const enabled = 'ls /etc/systemd/system/multi-user.target.wants | grep supervisor || true';
  await sh(`${DPKG} -i /supervisor.deb; ${DPKG} -i /ours.deb`);
  expect(await sh(enabled)).toBe('supervisor.service\nsupervisord.service');
  await sh(`${DPKG} -P supervisord-ts; rm /etc/systemd/system/*.wants/supervisor.service; ${DPKG} -i /ours.deb`);
  expect(await sh(enabled)).toBe('');
});

test("Debian's can be purged and installed again beside it, with a changed config", async () => {
  const root = await startDebian();
  await root.sh(`${DPKG} -i /supervisor.deb; echo '; mine' >>${CONFIG}; ${DPKG} -i /ours.deb`);
  await root.sh(`${DPKG} -r supervisor; ${DPKG} -P supervisor; ${DPKG} -i /supervisor.deb`);
  await expectOurCommands(root);
  expect(root.read(CONFIG)).toContain('; mine');
});

test("it leaves another installation's commands, config and unit alone", async () => {
  const root = await startDebian();
  const [unit, link] = ['', 'multi-user.target.wants/'].map(
    (folder) => `/etc/systemd/system/${folder}supervisord.service`,
  );
  const config = `[supervisord]\nlogfile=/tmp/log\n[unix_http_server]\nfile=/run/s\n[supervisorctl]\nserverurl=unix:///run/s
[rpcinterface:supervisor]\nsupervisor.rpcinterface_factory=supervisor.rpcinterface:make_main_rpcinterface\n`;
  root.write(CONFIG, config);
  root.write('usr/local/bin/supervisorctl', '#!/bin/sh\nexit 1', 0o755);
  root.write(unit, '[Install]\nWantedBy=multi-user.target\n');
  await root.sh(`mkdir -p $(dirname ${link}); ln -s ${unit} ${link}`);
  const install = () => root.sh(`PATH=/usr/local/bin:$PATH ${DPKG} -i /ours.deb 2>&1`);
  expect(await install()).toMatch(/\/usr\/local\/bin\/supervisorctl is another[^]*replaces this package's unit/);

  await root.sh('supervisord');
  expect(await install()).toContain('Upgraded to');
  await root.sh('mv /etc/supervisor/supervisord.conf /etc/elsewhere.conf');
  expect(await install()).toContain('goes on running the old version');

  await root.sh(`mv /etc/elsewhere.conf ${CONFIG}; supervisorctl shutdown; ${DPKG} -P supervisord-ts; test -e ${link}`);
  expect(root.read(CONFIG)).toBe(config);
});
