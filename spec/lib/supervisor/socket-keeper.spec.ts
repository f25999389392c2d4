import { once } from 'node:events';
import { chmodSync, chownSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { renameSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { SupervisorClient } from '../../../rpc/client/client';
import { inetServer } from '../../support/console';
import { bin, configure, freePort, run, startDaemon, testAsRoot } from '../../support/daemon';
import { onCleanup, scratch } from '../../support/scratch';
import { until } from '../../support/until';

const SOCKET = 'run/app/control.sock';
/** Limits on inotify are per user namespace. */
const WITHOUT_INOTIFY = [
  ...['unshare', '--map-root-user', 'sh', '-c'],
  ...['echo 0 > /proc/sys/user/max_inotify_instances && exec "$@"', 'sh'],
];

function clientOf(url) {
  const client = new SupervisorClient({ url });
  onCleanup(() => client.close());
  return client;
}

/** A daemon with its socket in directories of their own, and a port by which to reach it meanwhile. */
async function start(wrapper = []) {
  const [files, port] = [scratch(), await freePort()];
  mkdirSync(files.path('run/app'), { recursive: true });
  chmodSync(files.path('run/app'), 0o751);
  const server = { file: `@DIR@/${SOCKET}`, chmod: '0760' };
  const config = configure(files, [inetServer(port)], { server, supervisord: { pidfile: '@DIR@/run/app/pid' } });
  const [command, ...args] = [...wrapper, bin('supervisord'), '-n', '-c', config];
  const daemon = run(command, args, { cwd: files.dir });
  const answers = () =>
    until(async () => (await clientOf(`unix://${files.path(SOCKET)}`).call('supervisor.getPID')) === daemon.pid);
  await answers();
  const logged = (text) => until(() => files.read('supervisord.log').includes(text), text);
  return Object.assign(daemon, files, { answers, logged, byPort: clientOf(`http://127.0.0.1:${port}`) });
}

/** Replaces the socket in one step, so that the daemon never finds the path free. */
async function takeOver(daemon) {
  const rival = createServer((socket) => socket.on('error', () => undefined).end());
  onCleanup(() => rival.close());
  await once(rival.listen(daemon.path('rival.sock')), 'listening');
  const { ino } = statSync(daemon.path('rival.sock'));
  renameSync(daemon.path('rival.sock'), daemon.path(SOCKET));
  return ino;
}

async function upgrade(daemon) {
  const starts = () => daemon.read('supervisord.log').split('this is supervisord-ts').length;
  const before = starts();
  await daemon.byPort.call('extended.upgrade');
  await until(() => starts() > before);
  await until(() => daemon.byPort.call('supervisor.getPID'));
}

test('the socket comes back by itself, as it was, however it was lost', async () => {
  const daemon = await start();
  const sweeps = [
    () => rmSync(daemon.path(SOCKET)),
    () => renameSync(daemon.write('file', 'text'), daemon.path(SOCKET)),
    () => renameSync(daemon.path(SOCKET), daemon.path('moved.sock')),
    () => renameSync(daemon.path('run'), daemon.path('run.old')),
    () => rmSync(daemon.path('run'), { recursive: true, maxRetries: 5 }),
  ];
  for (const sweep of sweeps) {
    sweep();
    await daemon.answers();
    expect([SOCKET, 'run/app'].map((name) => statSync(daemon.path(name)).mode)).toEqual([0o140760, 0o40751]);
  }
  await upgrade(daemon);
  rmSync(daemon.path(SOCKET));
  await daemon.answers();
  process.kill(daemon.pid, 'SIGTERM');
  expect([await daemon.exited, existsSync(daemon.path(SOCKET))]).toEqual([0, false]);
});

test('only the socket is watched for anything but a move, so files beside it wake nobody', async () => {
  const { pid } = await start();
  const about = (fd) => {
    try {
      return readFileSync(`/proc/${pid}/fdinfo/${fd}`, 'utf8');
    } catch {
      return '';
    }
  };
  const masks = readdirSync(`/proc/${pid}/fdinfo`).flatMap((fd) => about(fd).match(/(?<=^inotify.* mask:)\w+/gm) ?? []);
  expect(masks.filter((mask) => mask !== '800')).toEqual(['804']);
});

test('a socket that another program listens on is left to it, through a reload, an upgrade and a shutdown', async () => {
  const daemon = await start();
  const ino = await takeOver(daemon);
  await daemon.logged('another program listens there');
  process.kill(daemon.pid, 'SIGHUP');
  await until(() => daemon.read('supervisord.log').split('another program listens there').length > 2);
  await daemon.byPort.call('extended.upgrade');
  await until(() => daemon.read('supervisord.log').split('another program listens there').length > 3);
  process.kill(daemon.pid, 'SIGTERM');
  await daemon.exited;
  expect(statSync(daemon.path(SOCKET)).ino).toBe(ino);
});

test('the path is taken back once the other program has given it up', async () => {
  const daemon = await start();
  await takeOver(daemon);
  await daemon.logged('another program listens there');
  rmSync(daemon.path(SOCKET));
  await daemon.answers();
});

test('an attempt that fails is repeated', async () => {
  const daemon = await start();
  const limit = (soft) => run('prlimit', [`--pid=${daemon.pid}`, `--nofile=${soft}:`]).exited;
  await limit(3);
  rmSync(daemon.path(SOCKET));
  await daemon.logged('EMFILE');
  await limit(1000);
  await daemon.answers();
});

test("the config's own directory is not made again, but the socket returns with it", async () => {
  const [files, project] = [scratch(), scratch()];
  const supervisord = { logfile: files.path('log'), pidfile: files.path('pid'), childlogdir: files.dir };
  const daemon = await startDaemon([], { files: project, supervisord });
  renameSync(project.dir, files.path('old'));
  await until(() => files.read('log').includes(`${project.dir} is gone`));
  expect(existsSync(project.dir)).toBe(false);
  mkdirSync(project.dir);
  await until(() => clientOf(`unix://${project.path('supervisor.sock')}`).call('supervisor.getPID'));
  expect(daemon.child.exitCode).toBe(null);
});

testAsRoot('nor is one outside the places that cleaners sweep', async () => {
  const mount = 'mount -t tmpfs none /mnt && mkdir /mnt/app && exec "$@"';
  const files = scratch();
  const config = configure(files, [], { server: { file: '/mnt/app/control.sock' } });
  const { pid } = run('unshare', ['--mount', 'sh', '-c', mount, 'sh', bin('supervisord'), '-n', '-c', config]);
  const directory = `/proc/${pid}/root/mnt/app`;
  await until(() => files.read('supervisord.pid'));
  rmSync(directory, { recursive: true });
  await until(() => files.read('supervisord.log').includes('/mnt/app is gone'));
  mkdirSync(directory);
  await until(() => existsSync(`${directory}/control.sock`));
});

testAsRoot('without inotify it comes back too, and SIGHUP and an upgrade need not wait for it', async () => {
  const daemon = await start(WITHOUT_INOTIFY);
  rmSync(daemon.path(SOCKET));
  await daemon.answers();
  rmSync(daemon.path('run'), { recursive: true });
  process.kill(daemon.pid, 'SIGHUP');
  await daemon.answers();
  await until(() => daemon.read('run/app/pid'));
  await daemon.byPort.call('supervisor.reloadConfig');
  rmSync(daemon.path('run'), { recursive: true });
  await upgrade(daemon);
  await daemon.answers();
});

testAsRoot(
  'a directory that another user has put in the place of ours is not used, unlike ours after a chown',
  async () => {
    const daemon = await start();
    chmodSync(daemon.dir, 0o1777);
    chownSync(daemon.path('run'), 65533, 65533);
    rmSync(daemon.path(SOCKET));
    await daemon.answers();

    mkdirSync(daemon.path('planted/app'), { recursive: true });
    chownSync(daemon.path('planted'), 65534, 65534);
    // Stopped, so that it does not find the name free in between.
    process.kill(daemon.pid, 'SIGSTOP');
    renameSync(daemon.path('run'), daemon.path('run.old'));
    renameSync(daemon.path('planted'), daemon.path('run'));
    process.kill(daemon.pid, 'SIGCONT');
    await daemon.logged('run now belongs to user id 65534');
    expect(existsSync(daemon.path(SOCKET))).toBe(false);
  },
);

testAsRoot("another user's socket is replaced if it is stale, and only then", async () => {
  const first = await startDaemon([]);
  chmodSync(first.dir, 0o777);
  const supervisord = { user: 'nobody', logfile: '@DIR@/second.log', pidfile: '@DIR@/second.pid' };
  const args = ['-n', '-c', configure(first.files, [], { supervisord })];
  const refused = await run(bin('supervisord'), args).finished;
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('Another program is already listening') });
  process.kill(first.pid, 'SIGKILL');
  await first.exited;
  await startDaemon([], { files: first.files, supervisord });
  expect(statSync(first.path('supervisor.sock')).uid).toBe(65534);
});
