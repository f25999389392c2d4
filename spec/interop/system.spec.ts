// What needs Debian's libfaketime, openssl or Python to set the scene.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { renameSync } from 'node:fs';
import { createServer } from 'node:net';
import { gate, sh } from '../lib/features/support';
import { bin, freePort, program, run, section, startDaemon, testAsRoot } from '../support/daemon';
import { onCleanup, scratch } from '../support/scratch';
import { until } from '../support/until';
import { rpcRequest, wire } from '../support/wire';

async function withMovableClock(sections) {
  const files = scratch();
  const setClock = (offset) => renameSync(files.write('clock.new', `${offset}\n`), files.path('clock'));
  setClock('+0');
  const library = /^\S+libfaketimeMT\.so\.1$/m.exec(
    execFileSync('dpkg', ['-L', 'libfaketime'], { encoding: 'utf8' }),
  )[0];
  const env = {
    TZ: 'UTC',
    LD_PRELOAD: library,
    FAKETIME_TIMESTAMP_FILE: files.path('clock'),
    FAKETIME_NO_CACHE: '1',
    FAKETIME_DONT_FAKE_MONOTONIC: '1',
  };
  const reference = program('reference', 'sleep 600', { autostart: false, startsecs: 1, environment: 'LD_PRELOAD=""' });
  return Object.assign(await startDaemon([...sections, reference], { files, env }), { setClock });
}

test('a step of the clock brings neither an early RUNNING nor an early SIGKILL, and delays no start', async () => {
  const keys = { startsecs: 600, stopwaitsecs: 600, stdout_logfile: '@DIR@/out', environment: 'LD_PRELOAD=""' };
  const stubborn = `sh -c "trap '' TERM; echo up; exec sleep 600"`;
  const daemon = await withMovableClock([program('starting', stubborn, keys), program('stopping', stubborn, keys)]);
  await daemon.logged('up\nup\n', 'out');
  await daemon.call('stopProcess', 'stopping', false);
  daemon.setClock('+1h');
  await daemon.call('startProcess', 'reference', false);
  daemon.setClock('-1d');
  await daemon.reaches('reference', 'RUNNING');
  expect((await daemon.call('getAllProcessInfo')).map(({ statename }) => statename)).toEqual([
    'RUNNING',
    'STARTING',
    'STOPPING',
  ]);
});

test.each(['nothing', 'reload', 'upgrade', 'reload, upgrade', 'restart fixed:*, upgrade', 'scale fixed 2'])(
  'a fixed-time job does not run again when the clock steps back, followed by %s',
  async (actions) => {
    const environment = 'LD_PRELOAD=""';
    // Due in each second of an hour, so that neither its first run nor a repeat depends on when the daemon gets to it.
    const later = new Date(Date.now() + 12 * 3600_000);
    const daemon = await withMovableClock([
      program('fixed', 'sleep 600', {
        cron: `* 0-59 ${later.getUTCHours()} * * *`,
        environment,
        process_name: 'fixed%(process_num)d',
      }),
      program('wildcard', `sh -c 'echo >> @DIR@/ticks'`, { cron: '* * * * * *', environment }),
    ]);
    const moveTo = (minute) => {
      daemon.setClock(`+${Math.round((new Date(later).setUTCMinutes(minute) - Date.now()) / 1000)}`);
    };
    const twoTicks = async () => {
      const ticks = daemon.read('ticks').length;
      await until(() => daemon.read('ticks').length >= ticks + 2);
    };
    const runs = () => daemon.read('supervisord.log').match(/spawned: 'fixed|scheduled run of fixed/g).length;
    moveTo(50);
    // Sets the timers anew.
    expect(await daemon.ctl('reload')).toMatchObject({ code: 0 });
    await daemon.logged("spawned: 'fixed");
    moveTo(5);
    await twoTicks();
    const before = runs();
    for (const action of actions === 'nothing' ? [] : actions.split(', ')) {
      expect(await daemon.ctl(...action.split(' '))).toMatchObject({ code: 0 });
    }
    await twoTicks();
    await twoTicks();
    expect(runs()).toBe(before + Number(actions.startsWith('restart')));
  },
);

test('a run that falls due during a reload is made up', async () => {
  const environment = 'LD_PRELOAD=""';
  const due = new Date(Date.now() + 12 * 3600_000);
  const slow = sh(`trap "${gate('go')}; exit" TERM; echo up > up; ${gate('never')}`);
  const daemon = await withMovableClock([
    program('job', 'true', { cron: `${due.getUTCMinutes()} ${due.getUTCHours()} * * *`, environment }),
    program('slow', slow, { stopwaitsecs: 600, environment }),
  ]);
  await daemon.logged('up', 'up');
  await daemon.call('restart');
  await daemon.logged('waiting for slow to die');
  daemon.setClock('+13h');
  daemon.write('go', '');
  expect((await daemon.logged('exited: job')).match(/spawned: 'job'/g)).toHaveLength(1);
});

test('timestamps stop at the end of 32 bits', async () => {
  const daemon = await withMovableClock([]);
  daemon.setClock('+20y');
  expect((await daemon.info('reference')).now).toBe(2 ** 31 - 1);
});

test('an https server is reached with its CA file, and not without', async () => {
  const [files, port] = [scratch(), await freePort()];
  const request =
    'req -x509 -newkey rsa:2048 -nodes -subj /CN=t -addext subjectAltName=IP:127.0.0.1 -keyout key -out cert';
  execFileSync('openssl', request.split(' '), { cwd: files.dir, stdio: 'ignore' });
  const keys = { port: `127.0.0.1:${port}`, ssl_certfile: '@DIR@/cert', ssl_keyfile: '@DIR@/key' };
  await startDaemon([section('inet_http_server', keys), program('a')], { files });
  const status = (cafile) => {
    const config = files.write(
      'client.conf',
      section('supervisorctl', { serverurl: `https://127.0.0.1:${port}`, cafile }),
    );
    return run(bin('supervisorctl'), ['-c', config, 'status']).finished;
  };
  expect((await status(undefined)).stdout).toMatch(/self.signed/i);
  const plain = wire(port);
  plain.socket.write(rpcRequest('getState'));
  await until(() => plain.closed);
  expect(await status('@DIR@/cert')).toMatchObject({ code: 0, stdout: expect.stringContaining('RUNNING') });
});

/** Its /dev is the directory `dev`, and program `a` copies its input to syslog. */
function withPrivateSyslog(files) {
  files.write('dev/placeholder', '');
  const privateDev = 'touch dev/null && mount --bind /dev/null dev/null && mount --rbind dev /dev && exec "$@"';
  const talker = program('a', 'cat', { stdout_syslog: true });
  return startDaemon([talker], { files, wrapper: ['unshare', '--mount', 'sh', '-c', privateDev, 'sh'] });
}

testAsRoot('syslog on a stream socket gets whole messages, through a stall and after it restarts', async () => {
  const files = scratch();
  const daemon = await withPrivateSyslog(files);
  for (const letter of 'xy') {
    const server = createServer({ pauseOnConnect: true }).listen(files.path('dev/log'));
    onCleanup(() => server.close());
    const accepted = once(server, 'connection');
    const lines = Array.from({ length: 40 }, (_, index) => `${index}${letter.repeat(30_000)}`);
    await daemon.call('sendProcessStdin', 'a', `${lines.join('\n')}\n`);
    const [socket] = await accepted;
    let received = '';
    socket.on('data', (chunk) => (received += chunk)).resume();
    const messages = await until(() => received.split('\0').length > lines.length && received.split('\0'));
    expect(messages.map((each) => each.replace(/^<14>.{15} supervisord: a /, ''))).toEqual([...lines, '']);
    socket.destroy();
    await once(server.close(), 'close');
  }
});

testAsRoot('syslog gets a message per line, once it is there to listen', async () => {
  const files = scratch();
  const daemon = await withPrivateSyslog(files);
  await daemon.call('sendProcessStdin', 'a', 'unheard\n');
  await daemon.logged('log syslog: cannot write (ENOENT)');
  const script = `import socket; s = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM); s.bind('dev/log'); print('up')
while True: print(s.recv(9999).decode())`;
  const syslog = run('/usr/bin/python3', ['-uc', script], { cwd: files.dir });
  await until(() => syslog.stdout);
  await daemon.call('sendProcessStdin', 'a', 'one\ntwo\n');
  await until(() => syslog.stdout.includes('two'));
  expect(syslog.stdout).toMatch(/^up\n<14>\w{3} [ \d]\d [\d:]{8} supervisord: a one\n<14>.* supervisord: a two\n$/);
});
