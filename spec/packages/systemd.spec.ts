// The .deb under a real systemd. Each test boots a guest, and so goes through many steps.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { program, ROOT } from '../support/daemon';
import { until } from '../support/until';
import { startGuest } from './guest';
import { CONFIG } from './support';

const TIMEOUT = 30 * 60_000;
const PATIENCE = 5 * 60_000;

async function boot() {
  const guest = await startGuest((root) => {
    root.write('etc/supervisor/conf.d/a.conf', program('a', 'sleep 77777'));
    root.write('adopt.conf', readFileSync(join(ROOT, 'conf/systemd/adopt.conf')));
  });
  const { sh } = guest;
  // The anchor keeps grep from finding itself.
  const pidsOf = (argument) => sh(`grep -lsz '^${argument}$' /proc/[0-9]*/cmdline | cut -d/ -f3`);
  const programs = () => pidsOf('77777');
  const mainPid = (unit = 'supervisord') => sh(`systemctl show -p MainPID --value ${unit}`);
  const states = () => sh('echo $(systemctl is-active supervisord supervisor)');
  /** Waits for one copy of the program, and checks that there is one daemon, which the unit runs. */
  async function running(unit = 'supervisord') {
    const expected = unit === 'supervisord' ? 'active active' : 'inactive active';
    await until(async () => (await states()) === expected && programs(), `the units to be ${expected}`, PATIENCE);
    const pids = { daemon: await mainPid(unit), program: await programs() };
    expect(pids.program).toMatch(/^\d+$/);
    expect(await pidsOf(CONFIG)).toBe(pids.daemon);
    const runtime = unit === 'supervisord' ? /runtime\/node$/ : /python/;
    expect(await sh(`readlink /proc/${pids.daemon}/exe`)).toMatch(runtime);
    return pids;
  }
  async function expectStopped() {
    await until(async () => (await states()) === 'inactive inactive', 'both units to stop', PATIENCE);
    expect(await programs()).toBe('');
  }
  return { ...guest, mainPid, running, expectStopped };
}

test(
  'alone: it starts, reloads and upgrades in place, answers to both names, and survives crashes',
  async () => {
    const { sh, mainPid, running, expectStopped, reboot } = await boot();
    await sh('dpkg -i /ours.deb');
    let pids = await running();
    expect(await sh('systemd-analyze --man=no verify supervisord.service')).toBe('');

    await sh('systemctl reload supervisord; dpkg -i /ours.deb');
    expect(await running()).toEqual(pids);
    expect(await sh('grep -c "upgrading to" /var/log/supervisor/supervisord.log')).toBe('2');

    for (const name of ['supervisor', 'supervisord']) {
      await sh(`systemctl restart ${name}`);
      expect((await running()).program).not.toBe(pids.program);
      await sh(`systemctl stop ${name}`);
      await expectStopped();
      await sh(`systemctl start ${name}`);
      pids = await running();
    }

    const crash = async () => {
      await sh(`kill -9 ${pids.daemon}`);
      await until(async () => ![pids.daemon, '0'].includes(await mainPid()), 'a new daemon', PATIENCE);
      return running();
    };
    expect((await crash()).program).not.toBe(pids.program);

    await sh(`sed -i '/^.supervisord.$/a adopt=true\\nstatedir=/run/supervisord/state' ${CONFIG}
    install -D /adopt.conf /etc/systemd/system/supervisord.service.d/adopt.conf`);
    await reboot();
    pids = await running();
    expect((await crash()).program).toBe(pids.program);
    expect(await sh('supervisorctl pid a')).toBe(pids.program);
    await sh('supervisorctl shutdown --keep');
    await until(async () => (await sh('systemctl is-active supervisord || true')) === 'inactive', 'the stop', PATIENCE);
    await sh('systemctl start supervisord');
    expect((await running()).program).toBe(pids.program);

    await sh('dpkg -r supervisord-ts');
    await expectStopped();
  },
  TIMEOUT,
);

test(
  "beside Debian's: it takes over, is not disturbed by that package's scripts, and hands back",
  async () => {
    const { sh, running, expectStopped, reboot } = await boot();
    await sh(`mkdir /etc/systemd/system/supervisor.service.d
    printf '[Service]\\nEnvironment=FROM=drop-in\\n' >/etc/systemd/system/supervisor.service.d/override.conf
    dpkg -i /supervisor.deb`);
    const python = await running('supervisor');

    await sh(`printf '[rpcinterface:x]\\nsupervisor.rpcinterface_factory=a.b:c\\n' >/etc/supervisor/conf.d/x.conf`);
    expect(await sh('dpkg -i /ours.deb')).toContain('Not starting supervisord');
    expect(await running('supervisor')).toEqual(python);
    await sh('rm /etc/supervisor/conf.d/x.conf; systemctl start supervisord');
    const { program } = await running();
    expect(await sh(`grep -z ^FROM= /proc/${program}/environ | tr -d '\\0'`)).toBe('FROM=drop-in');

    await sh('dpkg -r supervisord-ts');
    await running('supervisor');
    await sh('dpkg -i /ours.deb');
    await running();

    await reboot();
    const pids = await running();
    for (const step of ['-i /supervisor.deb', '-r supervisor', '-P supervisor', '-i /supervisor.deb']) {
      await sh(`dpkg ${step}`);
      expect({ step, ...(await running()) }).toEqual({ step, ...pids });
    }
    await sh('dpkg -P supervisord-ts');
    await running('supervisor');

    await sh('dpkg -i /ours.deb; dpkg -r supervisor; systemctl disable supervisord');
    await reboot();
    await sh('systemctl is-system-running --wait || true');
    await expectStopped();
  },
  TIMEOUT,
);
