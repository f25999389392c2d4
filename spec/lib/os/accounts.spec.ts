import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { configure, program, startDaemon, testAsRoot } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';

const NOBODY = 65534;
const idsIn = (status) =>
  readFileSync(status, 'utf8')
    .match(/^(Uid|Gid|Groups):.*/gm)
    .join(' ')
    .match(/\d+/g)
    .map(Number);

testAsRoot('user= holds for every thread and every file made, whatever UV_USE_IO_URING says', async () => {
  const files = scratch();
  chmodSync(files.dir, 0o777);
  const rotating = { stdout_logfile: '@DIR@/a.log', stdout_logfile_maxbytes: 100 };
  const daemon = await startDaemon([program('a', 'sh -c "seq 100; exec sleep 600"', rotating)], {
    files,
    supervisord: { user: 'nobody' },
    env: { UV_USE_IO_URING: '1' },
  });
  await daemon.logged('1\n', 'a.log.1');
  await until(() => existsSync(files.path('a.log')));
  expect(['a.log', 'a.log.1'].map((name) => statSync(files.path(name)).uid)).toEqual([NOBODY, NOBODY]);
  const tasks = readdirSync(`/proc/${daemon.pid}/task`);
  expect(tasks.length).toBeGreaterThan(1);
  expect(new Set(tasks.flatMap((task) => idsIn(`/proc/${daemon.pid}/task/${task}/status`)))).toEqual(new Set([NOBODY]));
});

describe('while the user database does not answer', () => {
  const AS_NOBODY = { user: 'nobody', autostart: false };

  async function withSlowAccounts(sections) {
    const files = scratch();
    execFileSync('cc', ['-w', '-shared', '-fPIC', '-o', files.path('slow.so'), join(__dirname, 'slow-accounts.c')]);
    const env = { LD_PRELOAD: files.path('slow.so'), GATE: files.path('gate') };
    const daemon = await startDaemon([...sections, program('other', 'sleep 600', { autostart: false })], {
      files,
      env,
    });
    return Object.assign(daemon, {
      closeGate: () => files.write('gate', ''),
      openGate: () => rmSync(files.path('gate')),
      isAsked: () => daemon.logged('waiting', 'gate'),
    });
  }

  testAsRoot('only the programs of that user wait, on one lookup, and can be stopped', async () => {
    const daemon = await withSlowAccounts(['a', 'b'].map((name) => program(name, 'sleep 600', AS_NOBODY)));
    daemon.closeGate();
    for (const name of ['a', 'b']) await daemon.call('startProcess', name, false);
    await daemon.isAsked();
    expect(await daemon.call('startProcess', 'other')).toBe(true);
    expect(await daemon.info('a')).toMatchObject({ statename: 'STARTING', pid: 0 });
    await daemon.call('stopProcess', 'b');
    expect(daemon.read('gate')).toBe('waiting\n');

    daemon.openGate();
    const { pid } = await daemon.reaches('a', 'RUNNING');
    expect(new Set(idsIn(`/proc/${pid}/status`))).toEqual(new Set([NOBODY]));
    expect((await daemon.info('b')).statename).toBe('STOPPED');
  });

  testAsRoot('a hook runs with the groups last seen', async () => {
    const daemon = await withSlowAccounts([
      program('a', 'sleep 600', { user: 'nobody', pre_stop_hook: 'touch @DIR@/ran' }),
    ]);
    chmodSync(daemon.dir, 0o777);
    await daemon.reaches('a', 'RUNNING');
    daemon.closeGate();
    await daemon.call('stopProcess', 'a');
    expect(statSync(daemon.path('ran')).uid).toBe(NOBODY);
  });

  testAsRoot('a reread waits alone', async () => {
    const daemon = await withSlowAccounts([]);
    configure(daemon, [program('other', 'sleep 600', { autostart: false }), program('a', 'true', AS_NOBODY)]);
    daemon.closeGate();
    const rereading = daemon.call('reloadConfig');
    await daemon.isAsked();
    expect(await daemon.call('startProcess', 'other')).toBe(true);
    daemon.openGate();
    expect(await rereading).toEqual([[['a'], [], []]]);
  });

  testAsRoot('a shutdown does not wait', async () => {
    const daemon = await withSlowAccounts([program('a', 'sleep 600', AS_NOBODY)]);
    daemon.closeGate();
    await daemon.call('startProcess', 'a', false);
    await daemon.isAsked();
    await daemon.call('shutdown');
    expect(await daemon.exited).toBe(0);
  });
});
