import { statSync } from 'node:fs';
import { isAlive, program, section, startDaemon, configure } from '../../../support/daemon';
import { scratch } from '../../../support/scratch';
import { until } from '../../../support/until';

const worker = (options = {}, command = 'sleep 600') =>
  program('w', command, { numprocs: 2, process_name: 'w%(process_num)d', ...options });
const STATEDIR = { statedir: '@DIR@/state' };

async function states(daemon) {
  const all = await daemon.call('getAllProcessInfo');
  return all.map(({ name, statename }) => `${name} ${statename}`).join(', ');
}

async function reload(daemon) {
  const { pid } = await daemon.info('w:w0');
  await daemon.call('restart');
  await until(async () => (await daemon.info('w:w0')).pid !== pid);
}

describe('scale', () => {
  test('adds and removes processes, leaves the others alone, and is no change to reread', async () => {
    const daemon = await startDaemon([worker()]);
    const { pid } = await daemon.reaches('w:w0', 'RUNNING');
    expect(await daemon.client.scale('w', 4)).toEqual({ added: ['w:w2', 'w:w3'], removed: [] });
    const last = await daemon.reaches('w:w3', 'RUNNING');
    expect(await daemon.call('reloadConfig')).toEqual([[[], [], []]]);
    expect(await daemon.client.scale('w', 1)).toEqual({ added: [], removed: ['w:w1', 'w:w2', 'w:w3'] });
    expect(isAlive(last.pid)).toBe(false);
    expect(await daemon.call('getAllProcessInfo')).toMatchObject([{ pid }]);
    await daemon.client.scale('w', 0);
    await daemon.client.scale('w', 1);
    await daemon.reaches('w:w0', 'RUNNING');
  });

  test('takes turns with a scale that is still stopping a process', async () => {
    const slow = `sh -c 'trap "" TERM; echo up; until [ -e @DIR@/go ]; do sleep 0.05; done; rm @DIR@/go'`;
    const daemon = await startDaemon([worker({ numprocs: 1, stdout_logfile: '@DIR@/out', stopwaitsecs: 60 }, slow)]);
    await daemon.logged('up', 'out');
    const shrinking = daemon.client.scale('w', 0);
    await daemon.reaches('w:w0', 'STOPPING');
    const growing = daemon.client.scale('w', 1);
    daemon.write('go', '');
    expect(await shrinking).toEqual({ added: [], removed: ['w:w0'] });
    expect(await growing).toEqual({ added: ['w:w0'], removed: [] });
    await daemon.reaches('w:w0', 'RUNNING');
  });

  test.each([
    ['nope', 2, 'BAD_NAME: nope'],
    ['w', -1, 'cannot be negative'],
    ['w', 1e9, 'BAD_ARGUMENTS'],
    ['w', 3, 'another program of the group has a process w2'],
    ['w2', 2, 'Set process_name='],
  ])('refuses %s %d', async (name, count, message) => {
    const daemon = await startDaemon([worker(), program('w2'), section('group:g', { programs: 'w,w2' })]);
    await expect(daemon.client.scale(name, count)).rejects.toThrow(message);
    expect(await daemon.call('getAllProcessInfo')).toHaveLength(3);
  });

  test('outlasts reload and update, until numprocs itself is edited', async () => {
    const daemon = await startDaemon([worker()]);
    await daemon.client.scale('w', 3);
    await reload(daemon);
    await daemon.reaches('w:w2', 'RUNNING');
    configure(daemon.files, [worker({}, 'sleep 601')]);
    await daemon.ctl('update');
    await daemon.reaches('w:w2', 'RUNNING');
    for (const numprocs of [1, 2]) {
      configure(daemon.files, [worker({ numprocs })]);
      await daemon.ctl('update');
      expect(await daemon.call('getAllProcessInfo')).toHaveLength(numprocs);
    }
  });
});

describe('disable', () => {
  test('enabling a program covers its processes that were scaled away, and not those of another', async () => {
    const other = program('v', 'sleep 600', { numprocs: 2, process_name: 'v%(process_num)02d' });
    const daemon = await startDaemon([worker(), other, section('group:g', { programs: 'v,w' })]);
    for (const name of ['g:w1', 'g:v01']) await daemon.client.disable(name);
    for (const name of ['v', 'w']) await daemon.client.scale(name, 1);
    await daemon.client.enable('w');
    for (const name of ['v', 'w']) await daemon.client.scale(name, 2);
    expect(await states(daemon)).toBe('v00 RUNNING, v01 STOPPED, w0 RUNNING, w1 RUNNING');
  });

  test('stops a program, refuses to start it, and covers processes added later', async () => {
    const daemon = await startDaemon([worker()]);
    expect(await daemon.client.disable('w')).toEqual(['w:w0', 'w:w1']);
    await daemon.client.scale('w', 3);
    expect(await daemon.call('startAllProcesses')).toEqual([]);
    await expect(daemon.call('startProcess', 'w:w0')).rejects.toThrow('w:w0 is disabled');
    expect(await daemon.info('w:w2')).toMatchObject({ description: 'Not started, disabled' });
    await daemon.client.enable('w:w1');
    expect(await states(daemon)).toBe('w0 STOPPED, w1 RUNNING, w2 STOPPED');
    const { pid } = await daemon.info('w:w1');
    await daemon.client.enable('w:*');
    expect(await states(daemon)).toBe('w0 RUNNING, w1 RUNNING, w2 RUNNING');
    expect(await daemon.info('w:w1')).toMatchObject({ pid });
    await expect(daemon.client.disable('w:w9')).rejects.toThrow('BAD_NAME');
  });
});

test('both outlast an upgrade, with no statedir', async () => {
  const daemon = await startDaemon([worker()]);
  await daemon.client.scale('w', 3);
  await daemon.client.disable('w:w1');
  expect((await daemon.ctl('upgrade')).code).toBe(0);
  await reload(daemon);
  expect(await states(daemon)).toBe('w0 RUNNING, w1 STOPPED, w2 RUNNING');
});

describe('with a statedir', () => {
  test('both outlast the daemon, in a private file', async () => {
    const sections = [worker(), program('__proto__')];
    const first = await startDaemon(sections, { supervisord: STATEDIR });
    await Promise.all([first.client.scale('w', 3), first.client.disable('w:w1'), first.client.disable('__proto__')]);
    first.child.kill();
    await first.exited;
    expect(statSync(first.path('state')).mode & 0o777).toBe(0o700);
    const second = await startDaemon(sections, { supervisord: STATEDIR, files: first.files });
    expect(await states(second)).toBe('__proto__ STOPPED, w0 RUNNING, w1 STOPPED, w2 RUNNING');
  });

  test.each([
    ['version=2\n', 'its format 2 is newer'],
    ['', 'no valid version'],
    ['version=1\nscaled[]=w:w from 2\n', 'scaled has the bad value'],
    ['version=1\ndisabled_progr', 'unknown key'],
  ])('the file %j is refused and left as it is', async (text, message) => {
    const files = scratch();
    files.write('state/overrides.ini', text);
    await expect(startDaemon([worker()], { supervisord: STATEDIR, files })).rejects.toThrow(message);
    expect(files.read('state/overrides.ini')).toBe(text);
  });

  test('a change that cannot be saved is not made', async () => {
    const daemon = await startDaemon([worker()], { supervisord: STATEDIR });
    daemon.write('state/overrides.ini.new/in-the-way', '');
    await expect(daemon.client.disable('w')).rejects.toThrow('cannot save the overrides');
    await expect(daemon.client.scale('w', 1)).rejects.toThrow('cannot save the overrides');
    expect(await states(daemon)).toBe('w0 RUNNING, w1 RUNNING');
  });
});
