import { control, program, section, startDaemon } from '../../support/daemon';
import { ADOPT, keep, succession, upgrade } from '../../support/handover';
import { until } from '../../support/until';
import { allRunning, apply, changeIs, commandOf, edit, gate, order, pendingGroups, pids } from './support';
import { planned, pool, service, sh, steps } from './support';

const READY_ON_FILE = { ready_check: 'test -e @DIR@/ready%(process_num)d' };

describe('plan', () => {
  test('lists each process with its keys, masks secrets, and changes nothing', async () => {
    const daemon = await startDaemon([
      program('a', 'sleep 600', { environment: 'DB_PASSWORD=first-secret' }),
      program('b'),
      program('gone'),
      program('same'),
    ]);
    const before = await pids(daemon);
    const sections = [
      program('a', 'sleep 601', { environment: 'DB_PASSWORD=second-secret' }),
      program('b', 'sleep 600', { stopwaitsecs: 3 }),
      program('new'),
      program('same'),
    ];
    edit(daemon, sections, { supervisord: { loglevel: 'debug' } });
    const plan = await daemon.call('extended.plan');
    expect(plan.processes).toMatchObject([
      { name: 'b', action: 'change', keys: [{ key: 'stopwaitsecs', old: '10', new: '3' }] },
      { name: 'gone', action: 'remove' },
      { name: 'new', action: 'add' },
      {
        name: 'a',
        action: 'restart',
        keys: [{ key: 'command', new: 'sleep 601' }, { key: 'environment.DB_PASSWORD' }],
      },
    ]);
    expect(JSON.stringify(plan)).not.toContain('-secret');
    expect(plan.reload).toMatchObject([{ section: 'supervisord', key: 'loglevel', old: 'info', new: 'debug' }]);
    expect(await pids(daemon)).toEqual(before);
    await expect(daemon.call('addProcessGroup', 'new')).rejects.toThrow('BAD_NAME');
  });

  test('is open to a read-only user, and apply is not', async () => {
    const server = { username: 'admin', password: 'a', readonly_username: 'guest', readonly_password: 'g' };
    const daemon = await startDaemon([program('a')], { server });
    edit(daemon, [program('a', 'sleep 601')], { server });
    const guest = control(daemon.files, { username: 'guest', password: 'g' });
    expect(await planned(guest)).toEqual(['restart a']);
    await expect(apply(guest)).rejects.toThrow('read-only');
  });

  test('with its digest, an apply refuses any other plan', async () => {
    const daemon = await startDaemon([program('a')]);
    const withSecret = (secret) => [program('a', 'sleep 600', { environment: `TOKEN=${secret}` })];
    edit(daemon, withSecret('planned'));
    const { digest } = await daemon.call('extended.plan');
    edit(daemon, withSecret('another'));
    await expect(apply(daemon, { digest })).rejects.toThrow('changed since the plan');
    edit(daemon, withSecret('planned'));
    expect(await apply(daemon, { digest })).toMatchObject({ state: 'done' });
  });
});

test.each([
  [{ groups: ['nope'] }, 'BAD_NAME: nope'],
  [{ batch: 0 }, 'at least 1'],
  [{ delay: -1 }, 'from 0 to'],
  [{ groups: ['a'] }, 'a depends on db, which is not in use'],
])('refuses %j before it acts', async (options, message) => {
  const daemon = await startDaemon([program('a')]);
  const before = await pids(daemon);
  edit(daemon, [program('a', 'sleep 601', { depends_on: 'db' }), program('db')]);
  await expect(apply(daemon, options)).rejects.toThrow(message);
  expect(await pids(daemon)).toEqual(before);
});

test('touches only what has changed, and leaves nothing pending', async () => {
  const group = section('group:g', { programs: 'a,b,w' });
  const daemon = await startDaemon([program('a'), program('b'), pool(2), group]);
  const before = await pids(daemon);
  edit(daemon, [program('a', 'sleep 601'), program('b'), pool(3), group]);
  expect(steps(await apply(daemon))).toEqual(['add g:w2', 'start g:w2', 'stop g:a', 'start g:a']);
  expect(await pids(daemon)).toMatchObject({ b: before.b, w0: before.w0, w1: before.w1 });
  edit(daemon, [program('a', 'sleep 601'), program('b'), pool(1), group]);
  await apply(daemon);
  expect(await pids(daemon)).toEqual({ a: expect.any(Number), b: before.b, w0: before.w0 });
  expect([await planned(daemon), await pendingGroups(daemon)]).toEqual([[], []]);
});

test('keys take effect in place, also those of a feature that was not loaded', async () => {
  const daemon = await startDaemon([
    program('a', 'sleep 600', { autorestart: false }),
    program('b'),
    program('job', sh('echo ran >> order'), { autostart: false }),
  ]);
  const before = await pids(daemon);
  edit(daemon, [
    program('a', 'sleep 600', { autorestart: true }),
    program('b', 'sleep 600', { post_stop_hook: sh('echo cleaned > hook'), depends_on: 'a' }),
    program('job', sh('echo ran >> order'), { cron: '* * * * * *' }),
  ]);
  expect(steps(await apply(daemon))).toEqual(['change a', 'change b', 'change job']);
  expect(await pids(daemon)).toMatchObject({ a: before.a, b: before.b });
  process.kill(before.a, 'SIGKILL');
  await until(async () => ![0, before.a].includes((await pids(daemon)).a));
  await daemon.call('stopProcess', 'b');
  expect(daemon.read('hook')).toBe('cleaned\n');
  await daemon.logged('ran', 'order');
});

test.each([
  [1, ['w0'], ['w1']],
  [2, ['w0', 'w1'], ['w2']],
])('goes through a pool %d at a time, each ready before the next', async (batch, first, second) => {
  const daemon = await startDaemon([pool(3)]);
  const before = await pids(daemon);
  const replaced = async () =>
    Object.entries(await pids(daemon))
      .flatMap(([name, pid]) => (pid === before[name] ? [] : name))
      .sort();
  edit(daemon, [pool(3, 'sleep 601', READY_ON_FILE)]);
  const applying = apply(daemon, { batch });
  for (const name of first)
    await until(async () => (await daemon.info(`w:${name}`)).description.includes('ready_check'));
  expect(await replaced()).toEqual(first);
  for (const name of first) daemon.write(name.replace('w', 'ready'), '');
  await daemon.reaches(`w:${second[0]}`, 'STARTING');
  expect(await replaced()).toEqual([...first, ...second]);
  for (const name of ['ready1', 'ready2']) daemon.write(name, '');
  expect(await applying).toMatchObject({ state: 'done', cause: '' });
});

test('waits the delay between batches', async () => {
  const daemon = await startDaemon([pool(2)]);
  edit(daemon, [pool(2, 'sleep 601', { ready_check: 'true' })]);
  const [, started, stopped] = (await apply(daemon, { delay: 0.5 })).steps;
  expect(stopped.time - started.time).toBeGreaterThanOrEqual(0.49);
});

test('runs jobs first, and what is needed before what needs it', async () => {
  const sections = (version) => [
    program('app', service(`app${version}`), {
      depends_on: 'cache',
      ready_check: `grep -q "start app${version}" @DIR@/order`,
    }),
    program('cache', service(`cache${version}`), { ready_check: `grep -q "start cache${version}" @DIR@/order` }),
    program('migrate', sh(`echo migrate${version} >> order`), { oneshot: true }),
    program('by-hand', sh(`echo by-hand${version} >> order`), { oneshot: true, autostart: false }),
    program('nightly', sh(`echo nightly${version} >> order`), { cron: '0 3 29 2 *' }),
  ];
  const daemon = await startDaemon(sections(1));
  await daemon.reaches('app', 'RUNNING');
  await daemon.call('startProcess', 'by-hand');
  for (const job of ['by-hand', 'migrate']) await daemon.reaches(job, 'EXITED');
  daemon.write('order', '');
  edit(daemon, sections(2));
  await apply(daemon);
  expect(order(daemon)).toEqual(['migrate2', 'stop cache1', 'start cache2', 'stop app1', 'start app2']);
});

test('a changed job that does not start by itself runs for a program that needs it', async () => {
  const sections = (version) => [
    program('app', 'sleep 600', { depends_on: 'migrate' }),
    program('migrate', sh(`echo v${version} >> order`), { oneshot: true, autostart: false }),
  ];
  const daemon = await startDaemon(sections(1));
  await daemon.reaches('app', 'RUNNING');
  edit(daemon, sections(2));
  expect(steps(await apply(daemon))).toEqual(['finish migrate']);
  expect(order(daemon)).toEqual(['v1', 'v2']);
});

test('leaves the stopped and the disabled as they are, and starts what had failed', async () => {
  const broken = (command) => program('broken', command, { startsecs: 1, startretries: 0 });
  const daemon = await startDaemon([pool(3), broken('false')]);
  await daemon.reaches('broken', 'FATAL');
  await daemon.call('stopProcess', 'w:w0');
  await daemon.call('extended.disable', 'w:w1');
  edit(daemon, [pool(3, 'sleep 601'), broken('sleep 600')]);
  await apply(daemon);
  const states = (await daemon.call('getAllProcessInfo')).map(({ statename }) => statename);
  expect(states).toEqual(['RUNNING', 'STOPPED', 'STOPPED', 'RUNNING']);
  expect(await commandOf(daemon, 'w:w0')).toBe('sleep 601');
});

test('a scaled program stays scaled until numprocs is edited, and scaling is no change', async () => {
  const keys = { environment: 'OF=%(numprocs)d' };
  const daemon = await startDaemon([pool(1, 'sleep 600', keys)]);
  await daemon.call('extended.scale', 'w', 2);
  expect(await planned(daemon)).toEqual([]);
  edit(daemon, [pool(1, 'sleep 600', { ...keys, stopwaitsecs: 1 })]);
  expect(steps(await apply(daemon))).toEqual(['change w:w0', 'change w:w1']);
  edit(daemon, [pool(3, 'sleep 600')]);
  await apply(daemon, { batch: 3 });
  edit(daemon, [pool(1, 'sleep 600')]);
  await apply(daemon);
  expect(Object.keys(await pids(daemon))).toEqual(['w0']);
});

test('a new process_name replaces one process at a time, and a renamed program makes way', async () => {
  const daemon = await startDaemon([pool(2), program('old')]);
  edit(daemon, [pool(2, 'sleep 600', { process_name: 'n%(process_num)d' }), program('new')]);
  expect(steps(await apply(daemon))).toEqual([
    ...['stop old', 'remove old', 'add new', 'start new'],
    ...['stop w:w0', 'start w:n0', 'stop w:w1', 'start w:n1'],
  ]);
  expect(await pendingGroups(daemon)).toEqual([]);
});

test('a pool of listeners with other events is made anew', async () => {
  const listener = (events) =>
    section('eventlistener:l', { command: sh('echo READY; head -1 > event; sleep 600'), events, startsecs: 0 });
  const daemon = await startDaemon([listener('TICK_3600')]);
  edit(daemon, [listener('REMOTE_COMMUNICATION')]);
  expect(steps(await apply(daemon))).toEqual(['stop l', 'start l']);
  await daemon.call('sendRemoteCommEvent', 'kind', 'data');
  await daemon.logged('eventname:REMOTE_COMMUNICATION', 'event');
});

test('finishes if its client goes away, and an upgrade waits for it', async () => {
  const daemon = await startDaemon([pool(2)]);
  edit(daemon, [pool(2, 'sleep 601', READY_ON_FILE)]);
  const client = control(daemon.files);
  const abandoned = apply(client, { id: 'mine' }).catch(() => 'gone');
  await changeIs(daemon, 'mine', 'running');
  client.client.close();
  expect(await abandoned).toBe('gone');
  const upgrading = upgrade(daemon);
  daemon.write('ready0', '');
  await daemon.reaches('w:w1', 'STARTING');
  daemon.write('ready1', '');
  await upgrading;
  expect(daemon.read('supervisord.log')).toMatch(/apply done[^]*upgrading to/);
  expect([await commandOf(daemon, 'w:w1'), await planned(daemon)]).toEqual(['sleep 601', []]);
});

test('the next daemon adopts what was changed in place or replaced', async () => {
  const { start } = succession();
  const sections = [program('a', 'sleep 600', { stopwaitsecs: 1 }), program('b', sh(gate('never')))];
  const first = await start([program('a'), program('b')]);
  edit(first, sections, { supervisord: ADOPT });
  await apply(first);
  await allRunning(first);
  const before = await pids(first);
  await keep(first);
  expect(await pids(await start(sections))).toEqual(before);
});

test.each([
  ['FATAL', { pre_start_hook: 'false', startretries: 0 }, { pre_start_hook: 'true' }],
  ['STARTING', { ready_check: 'false', ready_timeout: 600 }, { ready_check: 'true' }],
  ['STOPPED', { autostart: false }, { autostart: true }],
])('a process that is %s is started by a key that would have had it up', async (state, before, after) => {
  const daemon = await startDaemon([program('a', 'sleep 600', before)]);
  await daemon.reaches('a', state);
  edit(daemon, [program('a', 'sleep 600', { ...before, ...after })]);
  expect(await apply(daemon)).toMatchObject({ state: 'done' });
  expect(await daemon.info('a')).toMatchObject({ statename: 'RUNNING' });
});

test('a scheduled job finishes its run, and has the new command at the next', async () => {
  const job = (version) => program('job', sh(`${gate('go')}; echo v${version} >> order`), { cron: '* * * * * *' });
  const daemon = await startDaemon([job(1)]);
  await daemon.reaches('job', 'RUNNING');
  edit(daemon, [job(2)]);
  expect(steps(await apply(daemon))).toEqual(['change job']);
  daemon.write('go', '');
  expect(await daemon.logged('v2', 'order')).toMatch(/^v1\nv2/);
});

test('a program that moves to another group is replaced one process at a time', async () => {
  const app = program('app', 'sleep 600', { depends_on: 'w' });
  const daemon = await startDaemon([pool(2), app]);
  await allRunning(daemon);
  edit(daemon, [pool(2), app, section('group:g', { programs: 'w' })]);
  expect(steps(await apply(daemon))).toEqual(['stop w:w0', 'start g:w0', 'stop w:w1', 'start g:w1']);
  expect(await pendingGroups(daemon)).toEqual([]);
});

test.each([
  ['a', [program('a', 'sleep 600', { depends_on: 'b' }), program('b'), pool(1)], 'would form a cycle'],
  ['a', [program('b'), pool(1)], 'b depends on a, which would be removed: name b too'],
  ['g', [program('a'), section('group:g', { programs: 'a' })], 'would run twice: name a too'],
  ['w', [pool(1, 'sleep 600', { process_name: 'x' })], 'w:w0 is disabled, and would not be'],
])('refuses what applying %s would leave broken: %#', async (group, sections, message) => {
  const daemon = await startDaemon([program('a'), program('b', 'sleep 600', { depends_on: 'a' }), pool(1)]);
  await daemon.call('extended.disable', 'w:w0');
  edit(daemon, sections);
  await expect(apply(daemon, { groups: [group] })).rejects.toThrow(message);
});

test('a member that has gone down meanwhile is replaced before the healthy ones', async () => {
  const keys = { autorestart: false };
  const daemon = await startDaemon([pool(2, 'sleep 600', keys)]);
  edit(daemon, [pool(2, 'sleep 601', keys), program('job', sh(gate('go')), { oneshot: true })]);
  const applying = apply(daemon);
  await daemon.reaches('job', 'RUNNING');
  process.kill((await pids(daemon)).w1, 'SIGKILL');
  await daemon.reaches('w:w1', 'EXITED');
  daemon.write('go', '');
  expect(steps(await applying).slice(2)).toEqual(['start w:w1', 'stop w:w0', 'start w:w0']);
});

test('a finished job does not run again for a change to its log', async () => {
  const sections = (keys) => [
    program('app', 'sleep 600', { depends_on: 'job' }),
    program('job', sh('echo ran >> order'), { oneshot: true, ...keys }),
  ];
  const daemon = await startDaemon(sections({}));
  await daemon.reaches('app', 'RUNNING');
  edit(daemon, sections({ stdout_logfile_backups: 1 }));
  expect(steps(await apply(daemon))).toEqual(['change job']);
  await daemon.call('extended.restart', ['app']);
  expect(order(daemon)).toEqual(['ran']);
});

test('plan and apply tell of a mistyped key', async () => {
  const daemon = await startDaemon([program('a')]);
  edit(daemon, [program('a', 'sleep 600', { stopwaitsec: 1 })]);
  expect((await daemon.ctl('plan')).stdout).toMatch(/^warning: .*stopwaitsec/m);
  expect((await apply(daemon)).notes).toEqual([expect.stringMatching(/^warning: .*stopwaitsec/)]);
});

test('does not run a step again that has exited, nor start a dependency that it removes', async () => {
  const setup = program('setup', sh(`echo ran >> order; ${gate('go')}`), { startsecs: 1 });
  const app = (command) => program('app', command, { depends_on: 'setup, w' });
  const daemon = await startDaemon([app('sleep 600'), setup, pool(2)]);
  await daemon.reaches('app', 'RUNNING');
  daemon.write('go', '');
  await daemon.reaches('setup', 'EXITED');
  await daemon.call('stopProcess', 'w:w1');
  edit(daemon, [app('sleep 601'), setup, pool(1)]);
  expect(steps(await apply(daemon))).toEqual(['stop app', 'start app', 'remove w:w1']);
  expect(order(daemon)).toEqual(['ran']);
});

test('a start that is under way is not begun again for a key that it does not wait on', async () => {
  const daemon = await startDaemon([program('a', 'sleep 600', { startsecs: 600 })]);
  edit(daemon, [program('a', 'sleep 600', { startsecs: 600, startretries: 9 })]);
  expect(steps(await apply(daemon))).toEqual(['change a']);
});
