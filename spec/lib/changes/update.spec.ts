import { program, section, startDaemon } from '../../support/daemon';
import { until } from '../../support/until';
import { edit, gate, order, service, sh, slowToStop, steps } from './support';

/** As Supervisor's own client does it. */
async function updateByCalls(daemon) {
  const [[added, changed]] = await daemon.call('reloadConfig');
  for (const group of changed) {
    for (const method of ['stopProcessGroup', 'removeProcessGroup', 'addProcessGroup'])
      await daemon.call(method, group);
  }
  for (const group of added) await daemon.call('addProcessGroup', group);
}

describe.each([
  ['in the daemon', (daemon) => daemon.call('extended.update')],
  ['by separate calls', updateByCalls],
])('an update %s', (_, update) => {
  test('runs a changed job before the changed program that needs it', async () => {
    const sections = (version) => [
      program('app', sh(`echo app${version} >> order; exec sleep 600`), { depends_on: 'migrate' }),
      program('migrate', sh(`${gate(`go${version}`)}; echo migrate${version} >> order`), { oneshot: true }),
    ];
    const daemon = await startDaemon(sections(1));
    daemon.write('go1', '');
    await daemon.logged('app1', 'order');
    edit(daemon, sections(2));
    await update(daemon);
    expect(await daemon.info('app')).toMatchObject({ description: 'waiting for migrate' });
    daemon.write('go2', '');
    await daemon.logged('app2', 'order');
    expect(order(daemon)).toEqual(['migrate1', 'app1', 'migrate2', 'app2']);
  });

  test('is not disturbed by a schedule, or by a start that needs a member', async () => {
    const sections = (version) => [
      slowToStop('web', 'go', version),
      program('job', 'sleep 600', { cron: '* * * * * *' }),
      program('db', service(`db${version}`)),
      section('group:g', { programs: 'web,job,db' }),
      program('app', 'sleep 600', { depends_on: 'db', autostart: false }),
      program('clock', sh('echo tick >> ticks'), { cron: '* * * * * *' }),
    ];
    const daemon = await startDaemon(sections(1));
    await daemon.reaches('g:web', 'RUNNING');
    await daemon.logged('start db1', 'order');
    edit(daemon, sections(2));
    const updating = update(daemon);
    await daemon.reaches('g:db', 'STOPPED');
    await daemon.call('startProcess', 'app', false);
    daemon.write('ticks', '');
    await daemon.logged('tick\ntick', 'ticks');
    expect(await daemon.info('g:job')).toMatchObject({ pid: 0 });
    daemon.write('go', '');
    await updating;
    await daemon.reaches('app', 'RUNNING');
    await daemon.reaches('g:job', 'RUNNING');
    await daemon.logged('start db2', 'order');
    expect(order(daemon)).toEqual(['start db1', 'stop db1', 'start db2']);
  });
});

test('a client that stops a group and goes away does not hold its schedule for long', async () => {
  const daemon = await startDaemon([program('job', 'sleep 600', { cron: '* * * * * *' })]);
  const { pid } = await daemon.reaches('job', 'RUNNING');
  await daemon.call('stopProcessGroup', 'job');
  await until(async () => ![0, pid].includes((await daemon.info('job')).pid));
});

test("goes in Supervisor's order, but dependents stop first", async () => {
  const sections = (command) =>
    ['a', 'b', 'c'].map((name) => program(name, command, name === 'c' ? { depends_on: 'b' } : {}));
  const daemon = await startDaemon([...sections('sleep 600'), program('old')]);
  edit(daemon, [...sections('sleep 601'), program('added')]);
  expect(steps(await daemon.call('extended.update'))).toEqual([
    ...['stop old', 'remove old', 'stop a', 'update a'],
    ...['stop c', 'update c', 'stop b', 'update b', 'add added'],
  ]);
});

test('a stop in the middle is final for that process, and the rest goes on', async () => {
  const sections = (version) => [slowToStop('a', 'go', version), program('b'), section('group:g', { programs: 'a,b' })];
  const daemon = await startDaemon(sections(1));
  await daemon.reaches('g:a', 'RUNNING');
  edit(daemon, sections(2));
  const updating = daemon.call('extended.update');
  await daemon.reaches('g:b', 'STOPPED');
  await daemon.call('stopProcess', 'g:b');
  daemon.write('go', '');
  await updating;
  await daemon.reaches('g:a', 'RUNNING');
  expect(await daemon.info('g:b')).toMatchObject({ statename: 'STOPPED' });
});

test("a replacement waits for the old process's post_stop_hook", async () => {
  const keys = { autorestart: false, post_stop_hook: sh(`${gate('go')}; echo cleaned >> order`) };
  const daemon = await startDaemon([program('a', 'true', keys)]);
  await daemon.reaches('a', 'EXITED');
  edit(daemon, [program('a', service('a'), keys)]);
  await daemon.call('reloadConfig');
  await daemon.call('removeProcessGroup', 'a');
  await daemon.call('addProcessGroup', 'a');
  expect(await daemon.info('a')).toMatchObject({ statename: 'STARTING', pid: 0 });
  daemon.write('go', '');
  expect(await daemon.logged('start a', 'order')).toBe('cleaned\nstart a\n');
});
