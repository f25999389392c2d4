import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import { releaseRoot, RELEASES } from '../../scripts/compat/releases';
import { childrenOf, configure, isAlive, program } from '../support/daemon';
import { install, succession, upgrade } from '../support/handover';
import { until } from '../support/until';
import * as carriesOn from './carries-on';
import { enterEveryPhase, prepareEveryPhase, UNREAD_INPUT, WITHOUT_KILL } from './scenarios/phases';

const { byName, SECONDS, withoutTime } = carriesOn;

/** Both builds may have the same version, so they are told apart by the addon that is loaded. */
const buildsIn = (pid) => [...new Set(readFileSync(`/proc/${pid}/maps`, 'utf8').match(/\w+(?=\/build\/addon\.node)/g))];

describe.each(RELEASES)('%s', (release) => {
  it("upgrades and rolls back with the programs' environment and descriptor limit intact", async () => {
    const { files, start } = succession();
    install(files, 'released', releaseRoot(release));
    install(files, 'this_tree');
    symlinkSync('released', files.path('current'));
    const daemon = await start([program('a')], {
      executable: files.path('current/bin/supervisord'),
      wrapper: ['prlimit', '--nofile=2000:', 'env', 'NODE_OPTIONS=--no-deprecation', 'a.b=c'],
    });
    const inherited = async () => {
      await daemon.ctl('restart', 'a');
      const { pid } = await daemon.info('a');
      const environ = await until(() => readFileSync(`/proc/${pid}/environ`, 'latin1'));
      return [environ.split('\0').sort(), readFileSync(`/proc/${pid}/limits`, 'utf8')];
    };
    const before = await inherited();
    for (const build of ['this_tree', 'released', 'this_tree']) {
      rmSync(files.path('current'));
      symlinkSync(build, files.path('current'));
      await upgrade(daemon);
      expect(buildsIn(daemon.pid)).toEqual([build]);
      expect(await inherited()).toEqual(before);
    }
    expect(readFileSync(`/proc/${daemon.pid}/environ`, 'latin1')).not.toContain('\0NODE_OPTIONS=--no-deprecation');
  });

  it.each([{ listen: 'unix://@DIR@/a.sock' }, { watchdogsecs: 600 }])(
    'is not gone back to while a program has %j, and is once none has',
    async (keys) => {
      const { files, start } = succession();
      install(files, 'released', releaseRoot(release));
      install(files, 'this_tree');
      symlinkSync('this_tree', files.path('current'));
      const daemon = await start([program('a', 'sleep 600', keys)], {
        executable: files.path('current/bin/supervisord'),
        supervisord: { adopt: false },
      });
      const { pid } = await daemon.reaches('a', 'RUNNING');
      rmSync(files.path('current'));
      symlinkSync('released', files.path('current'));
      await expect(upgrade(daemon)).rejects.toThrow(/cannot take over the state of (sockets|notify)/);
      expect((await daemon.info('a')).pid).toBe(pid);
      configure(files, [program('a')]);
      await daemon.call('extended.apply');
      await upgrade(daemon);
      expect(buildsIn(daemon.pid)).toEqual(['released']);
    },
  );

  it.each([false, true])('upgrades in place with a process in every phase, with adopt=%s', async (adopt) => {
    const { files, start, pids } = succession();
    install(files, 'released', releaseRoot(release));
    install(files, 'this_tree');
    symlinkSync('released', files.path('current'));
    const daemon = await start(prepareEveryPhase(files, SECONDS), {
      executable: files.path('current/bin/supervisord'),
      wrapper: WITHOUT_KILL,
      supervisord: { adopt },
    });
    const infos = await enterEveryPhase(daemon);
    const before = byName(infos);
    const groupOf = (pid) => readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ')[4];
    const [, leader] = /spawned: 'lingering' with pid (\d+)/.exec(daemon.read('supervisord.log'));
    const straggler = await until(() => pids().find((pid) => groupOf(pid) === leader), 'what lingering left');
    expect(buildsIn(daemon.pid)).toEqual(['released']);

    rmSync(files.path('current'));
    symlinkSync('this_tree', files.path('current'));
    await upgrade(daemon);
    expect(buildsIn(daemon.pid)).toEqual(['this_tree']);
    expect((await daemon.call('getAllProcessInfo')).map(withoutTime)).toEqual(infos.map(withoutTime));
    expect(childrenOf(daemon.pid).sort()).toEqual(infos.flatMap(({ pid }) => pid || []).sort());
    expect(isAlive(straggler)).toBe(true);

    await carriesOn.expectOverridesKept(daemon);
    await carriesOn.expectFastCgiSocketShared(daemon, before);
    await carriesOn.expectWaitsToEnd(daemon, before);
    expect(await daemon.logged('\n', 'reader.log')).toBe(`>half${UNREAD_INPUT}\n`);
    expect((await daemon.logged('second', 'events')).trim().split('\n')).toEqual([
      expect.stringMatching(/ serial:0 .* poolserial:0 .* one$/),
      expect.stringMatching(/ serial:1 .* poolserial:1 .* two$/),
      expect.stringMatching(/ serial:2 .* poolserial:2 .* three$/),
      expect.stringMatching(/ serial:3 .* poolserial:3 eventname:PROCESS_COMMUNICATION_STDOUT .* first second$/),
    ]);
    expect((await daemon.info('broken')).description).toContain('broke the listener protocol');
    await carriesOn.expectOutputToContinue(daemon);
    await carriesOn.expectTimersToFire(daemon, before);
    await until(() => !isAlive(straggler), 'what lingering left to be killed');
    expect(daemon.read('supervisord.log')).not.toMatch(/internal error|could not restore/);
  });
});
