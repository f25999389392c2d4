import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { bin, configure, freePort, program, run, startDaemon, testAsRoot } from '../../../support/daemon';
import { install, upgrade } from '../../../support/handover';
import { scratch } from '../../../support/scratch';
import { until } from '../../../support/until';
import { gate, lines, node, sh } from '../support';
import { addressOf, ask, isBlocking, isRefused, occupy, pool, queue, server, socketOf } from './support';

const variablesIn = (text) => lines(text).filter((line) => /^(LISTEN|NOTIFY|WATCHDOG)_/.test(line));

const failing = (name, keys = {}) => program(name, 'false', { startsecs: 600, ...keys });

async function reload(d) {
  const starts = () => d.read('supervisord.log').split('this is supervisord-ts').length;
  const before = starts();
  await d.call('restart');
  await until(async () => starts() > before && (await d.call('getState')).statename === 'RUNNING');
}

test('a program gets its sockets from descriptor 3 on, with its own pid, and hooks and checks get none', async () => {
  const note = (name) => `env > ${name}.env; ls /proc/self/fd > ${name}.fds`;
  const port = await freePort();
  const keys = {
    listen: `tcp://127.0.0.1:${port}, unix://@DIR@/a b.sock`,
    pre_start_hook: sh(note('hook')),
    ready_check: sh(note('check')),
  };
  const env = { LISTEN_FDS: '7', LISTEN_PID: '1', LISTEN_FDNAMES: 'x', WATCHDOG_USEC: '1', WATCHDOG_PID: '1' };
  const d = await startDaemon([program('a', 'sleep 600', keys), program('plain')], { env });
  const { pid } = await d.reaches('a', 'RUNNING');
  const variablesOf = (each) => variablesIn(readFileSync(`/proc/${each}/environ`, 'utf8').replaceAll('\0', '\n'));
  expect(variablesOf(pid).sort()).toEqual(['LISTEN_FDNAMES=a:a', 'LISTEN_FDS=2', `LISTEN_PID=${pid}`]);
  await until(() => readdirSync(`/proc/${pid}/fd`).join() === '0,1,2,3,4');
  expect([isBlocking(pid), statSync(d.path('a b.sock')).mode]).toEqual([true, 0o140700]);
  expect(variablesOf((await d.reaches('plain', 'RUNNING')).pid)).toEqual([]);
  for (const helper of ['hook', 'check']) {
    // The fourth is the directory that ls reads.
    expect([variablesIn(d.read(`${helper}.env`)), lines(d.read(`${helper}.fds`)).length]).toEqual([[], 4]);
  }
});

test('sixteen addresses come in the order written', async () => {
  const names = Array.from({ length: 16 }, (_, index) => `${index}.sock`);
  const d = await startDaemon([server(names.map((name) => `unix://@DIR@/${name}`).join())]);
  const answers = await Promise.all(names.map((name) => ask({ path: d.path(name) })));
  expect(answers.map(({ fd }) => fd)).toEqual(names.map((_, index) => 3 + index));
});

describe.each(['tcp', 'unix'])('a %s socket', (kind) => {
  async function start(keys = {}) {
    const files = scratch();
    const { url, to } = await addressOf(kind, files);
    return { d: await startDaemon([server(url, keys)], { files }), url, to };
  }

  test('keeps a waiting connection through a stop, an upgrade, a reload and the calls of an update', async () => {
    const { d, url, to } = await start();
    const socket = socketOf((await ask(to)).pid);
    await d.call('stopProcess', 'web');
    const { answer } = await queue(to);
    await upgrade(d);
    configure(d.files, [server(url, { autostart: false })]);
    await reload(d);
    configure(d.files, [server(url, {}, 'v2')]);
    await d.call('reloadConfig');
    await d.call('stopProcessGroup', 'web');
    await d.call('removeProcessGroup', 'web');
    await upgrade(d);
    await d.call('addProcessGroup', 'web');
    const { pid, version } = await answer;
    expect([version, socketOf(pid)]).toEqual(['v2', socket]);
  });

  test('stays the same through a crash and while the program is disabled, and goes with the daemon', async () => {
    const { d, to } = await start();
    const { pid } = await ask(to);
    const socket = socketOf(pid);
    process.kill(pid, 'SIGKILL');
    await until(async () => ![0, pid].includes((await d.info('web')).pid));
    await d.call('extended.disable', 'web');
    const { answer } = await queue(to);
    await d.call('extended.enable', 'web');
    expect(socketOf((await answer).pid)).toBe(socket);
    await d.call('shutdown');
    await d.exited;
    expect([await isRefused(to), existsSync(d.path('web.sock'))]).toEqual([true, false]);
  });

  test.each(['reread, then removal', 'removal, then reread', 'reload'])('is closed by %s', async (way) => {
    const { d, to } = await start({ autostart: false });
    configure(d.files, [program('other')]);
    const steps = [() => d.call('reloadConfig'), () => d.call('removeProcessGroup', 'web')];
    const [first, second] = way.startsWith('reread') ? steps : steps.reverse();
    if (way !== 'reload') await first();
    expect(await isRefused(to)).toBe(false);
    await (way === 'reload' ? reload(d) : second());
    expect([await isRefused(to), existsSync(d.path('web.sock'))]).toEqual([true, false]);
  });

  test('that is taken fails the start of that program only, until it is free', async () => {
    const files = scratch();
    const { url, to } = await addressOf(kind, files);
    const other = await occupy(to);
    const d = await startDaemon([server(url, { startretries: 0 }), program('other')], { files });
    const shown = url.replace('@DIR@', d.dir);
    expect((await d.reaches('web', 'FATAL')).spawnerr).toBe(`cannot listen on ${shown}: the address is already in use`);
    await d.reaches('other', 'RUNNING');
    other.close();
    await d.call('startProcess', 'web');
    expect((await ask(to)).version).toBe('v1');
  });

  test('that is taken refuses a reload, which stops nothing and keeps nothing', async () => {
    const d = await startDaemon([program('other')]);
    const { pid } = await d.reaches('other', 'RUNNING');
    const { url, to } = await addressOf(kind, d.files);
    await occupy(to);
    configure(d.files, [server(`unix://@DIR@/free.sock, ${url}`)]);
    await expect(d.call('restart')).rejects.toThrow(/program web cannot listen on .*already in use/);
    expect([(await d.info('other')).pid, existsSync(d.path('free.sock'))]).toEqual([pid, false]);
  });

  test('keeps a waiting connection through an apply that moves the program and is rolled back', async () => {
    const { d, to } = await start();
    const { pid } = await ask(to);
    const socket = socketOf(pid);
    const broken = { listen: 'unix://@DIR@/new.sock', startsecs: 600, startretries: 0 };
    configure(d.files, [program('web', sh(`echo up > up; ${gate('fail')}; exit 1`), broken)]);
    const applied = d.call('extended.apply');
    await d.logged('up', 'up');
    const { answer } = await queue(to);
    d.write('fail', '');
    expect((await applied).state).toBe('rolled back');
    expect(socketOf((await answer).pid)).toBe(socket);
    configure(d.files, [server('unix://@DIR@/new.sock')]);
    expect((await d.call('extended.apply')).state).toBe('done');
    expect(await isRefused(to)).toBe(true);
  });

  function bindsItself(files, to) {
    const script = `
      const server = require('net').createServer((connection) => connection.end('{"version":"own"}'));
      server.listen(${JSON.stringify(to)}, () => console.log('bound'));
      process.on('SIGTERM', () => server.close());`;
    return program('web', node(files.write('own.js', script)), { ready_check: 'log:bound', startretries: 0 });
  }

  test('goes to and from a program that binds it itself, by apply', async () => {
    const { d, url, to } = await start();
    for (const section of [bindsItself(d.files, to), server(url, {}, 'v2')]) {
      configure(d.files, [section]);
      expect((await d.call('extended.apply')).state).toBe('done');
    }
    expect((await ask(to)).version).toBe('v2');
  });

  test('goes back to a program that bound it itself, when the apply that added listen is rolled back', async () => {
    const files = scratch();
    const { url, to } = await addressOf(kind, files);
    const d = await startDaemon([bindsItself(files, to)], { files });
    await d.reaches('web', 'RUNNING');
    configure(files, [failing('web', { listen: url })]);
    expect((await d.call('extended.apply')).state).toBe('rolled back');
    expect((await d.info('web')).statename).toBe('RUNNING');
    expect((await ask(to)).version).toBe('own');
  });

  test('goes with a new program that is rolled back, but not once an apply has succeeded', async () => {
    const d = await startDaemon([]);
    const { url, to } = await addressOf(kind, d.files);
    configure(d.files, [failing('web', { listen: url })]);
    expect([(await d.call('extended.apply')).state, await isRefused(to)]).toEqual(['rolled back', true]);
    configure(d.files, [server(url)]);
    expect((await d.call('extended.apply')).state).toBe('done');
    for (const step of ['stop', 'remove']) await d.call(`${step}ProcessGroup`, 'web');
    expect(await isRefused(to)).toBe(false);
  });

  test('is bound and closed as ever in a daemon that began without listen', async () => {
    const d = await startDaemon([]);
    const { url, to } = await addressOf(kind, d.files);
    const stopped = [server(url, { autostart: false })];
    const refusals = [];
    for (const sections of [stopped, [], stopped]) {
      configure(d.files, sections);
      await d.call('extended.apply');
      refusals.push(await isRefused(to));
    }
    await d.call('shutdown');
    await d.exited;
    expect([refusals, existsSync(d.path('web.sock'))]).toEqual([[false, true, false], false]);
  });

  test('is not bound by --check, a plan, a reread or an upgrade', async () => {
    const d = await startDaemon([program('other')]);
    const { url, to } = await addressOf(kind, d.files);
    const config = configure(d.files, [program('other'), server(url)]);
    expect((await run(bin('supervisord'), ['--check', '-c', config]).finished).code).toBe(0);
    await d.call('extended.plan');
    await d.call('reloadConfig');
    await upgrade(d);
    expect([await isRefused(to), existsSync(d.path('web.sock'))]).toEqual([true, false]);
  });
});

test('processes share the socket of one address, and have their own with %(process_num)d', async () => {
  const d = await startDaemon([server('unix://@DIR@/all.sock, unix://@DIR@/%(process_num)d.sock', pool(2))]);
  await d.call('extended.scale', 'web', 3);
  const pids = [];
  for (const number of [0, 1, 2]) pids.push((await ask({ path: d.path(`${number}.sock`) })).pid);
  const distinct = (fd) => new Set(pids.map((pid) => socketOf(pid, fd))).size;
  expect([distinct(3), distinct(4)]).toEqual([1, 3]);
  const third = socketOf(pids[2], 4);
  await reload(d);
  for (const step of ['stop', 'remove', 'add']) await d.call(`${step}ProcessGroup`, 'web');
  expect(socketOf((await ask({ path: d.path('2.sock') })).pid, 4)).toBe(third);
  await d.call('extended.scale', 'web', 2);
  expect(['all', '1', '2'].map((name) => existsSync(d.path(`${name}.sock`)))).toEqual([true, true, false]);
});

test('the socket is made to block again for a new process, but not under one that runs', async () => {
  const listen = 'unix://@DIR@/web.sock';
  const d = await startDaemon([server(listen), program('late', 'sleep 600', { listen, autostart: false })]);
  await ask({ path: d.path('web.sock') });
  await d.call('startProcess', 'late');
  expect(isBlocking((await d.info('late')).pid)).toBe(false);
  await d.call('stopAllProcesses');
  await d.call('startProcess', 'late');
  expect(isBlocking((await d.info('late')).pid)).toBe(true);
});

test('listen_backlog limits the connections that wait', async () => {
  const d = await startDaemon([program('a', 'sleep 600', { listen: 'unix://@DIR@/a.sock', listen_backlog: 2 })]);
  await d.reaches('a', 'RUNNING');
  // Linux takes one more than it is asked to.
  for (let count = 0; count < 3; count++) await queue({ path: d.path('a.sock') });
  await expect(queue({ path: d.path('a.sock') })).rejects.toThrow('EAGAIN');
});

test('a socket whose file is removed comes back, and the process is restarted onto it', async () => {
  const d = await startDaemon([server('unix://@DIR@/web.sock')]);
  const to = { path: d.path('web.sock') };
  const { pid } = await ask(to);
  await reload(d);
  await upgrade(d);
  await ask(to);
  rmSync(to.path);
  await d.logged('restarting web: its socket was removed');
  await until(async () => (await ask(to)).pid !== pid);
  await d.call('stopProcess', 'web');
  rmSync(to.path);
  await d.call('startProcess', 'web');
  expect((await ask(to)).pid).toBe((await d.info('web')).pid);
});

test('a file that is not a socket is left alone, and a pre_start_hook may make the directory', async () => {
  const files = scratch();
  files.write('data', 'precious');
  const blocked = program('blocked', 'sleep 600', { listen: 'unix://@DIR@/data', startretries: 0 });
  const d = await startDaemon([blocked, server('unix://@DIR@/run/s', { pre_start_hook: 'mkdir @DIR@/run' })], {
    files,
  });
  expect((await d.reaches('blocked', 'FATAL')).spawnerr).toMatch(/not a socket is at that path/);
  await d.reaches('web', 'RUNNING');
  expect([d.read('data'), (await ask({ path: d.path('run/s') })).version]).toEqual(['precious', 'v1']);
});

const hasIpv6 = existsSync('/proc/net/if_inet6') && /^0{31}1 /m.test(readFileSync('/proc/net/if_inet6', 'utf8'));

(hasIpv6 ? test : test.skip)('an IPv6 address is written in brackets', async () => {
  const port = await freePort();
  await startDaemon([server(`tcp://[::1]:${port}`)]);
  expect((await ask({ host: '::1', port })).version).toBe('v1');
});

testAsRoot('a unix socket belongs to the user, or as listen_owner and listen_mode say by now', async () => {
  const app = (keys) => program('a', 'sleep 600', { listen: 'unix://@DIR@/a.sock', user: 'nobody', ...keys });
  const d = await startDaemon([app()]);
  const socket = socketOf((await d.reaches('a', 'RUNNING')).pid);
  expect(statSync(d.path('a.sock'))).toMatchObject({ uid: 65534, mode: 0o140700 });
  configure(d.files, [app({ listen_owner: 'root:daemon', listen_mode: '0660' })]);
  await reload(d);
  expect(socketOf((await d.reaches('a', 'RUNNING')).pid)).toBe(socket);
  expect(statSync(d.path('a.sock'))).toMatchObject({ uid: 0, gid: 1, mode: 0o140660 });
});

describe('in a network of its own', () => {
  const wrapper = ['unshare', '--net'];
  const listening = (d) =>
    lines(readFileSync(`/proc/${d.pid}/net/tcp`, 'utf8'))
      .slice(1)
      .map((line) => line.trim().split(' ')[1]);

  testAsRoot('a daemon that drops privileges binds a low port first, and keeps it', async () => {
    const files = scratch();
    await run('chown', ['nobody', files.dir]).finished;
    const options = { files, wrapper, executable: install(files, 'package'), supervisord: { user: 'nobody' } };
    const d = await startDaemon([program('a', 'sleep 600', { listen: 'tcp://*:80' })], options);
    const socket = socketOf((await d.reaches('a', 'RUNNING')).pid);
    await reload(d);
    expect([socketOf((await d.reaches('a', 'RUNNING')).pid), listening(d)]).toEqual([socket, ['00000000:0050']]);
    // It could not bind the port again for a rollback, whether the program loses `listen` or makes way for another.
    for (const name of ['a', 'other']) {
      configure(files, [failing(name)], options);
      expect((await d.call('extended.apply')).state).toBe('rolled back');
      expect(socketOf((await d.info('a')).pid)).toBe(socket);
    }
  });

  testAsRoot('a port moves to another interface by a reload or an update', async () => {
    const app = (host) => program('a', 'sleep 600', { listen: `tcp://${host}:80` });
    const d = await startDaemon([app('127.0.0.1')], { wrapper });
    configure(d.files, [app('*')]);
    await reload(d);
    expect(listening(d)).toEqual(['00000000:0050']);
    configure(d.files, [app('localhost')]);
    await d.ctl('update');
    await d.reaches('a', 'RUNNING');
    expect(listening(d)).toEqual(['0100007F:0050']);
  });
});
