import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { connect } from 'node:net';
import { COUNTER, expectConsecutive, untilLogGrows, wholeLog } from '../../support/counter';
import { configure, freePort, isAlive, program, section, startDaemon } from '../../support/daemon';
import { upgrade } from '../../support/handover';
import { onCleanup } from '../../support/scratch';
import { until } from '../../support/until';

const withoutTime = (infos) => infos.map((info) => ({ ...info, now: 0, description: '' }));

test('a program counts through 20 upgrades with one pid, and each number is logged once', async () => {
  const log = { stdout_logfile: '@DIR@/count.log', stdout_logfile_maxbytes: '100KB', stdout_logfile_backups: 1000 };
  const daemon = await startDaemon([program('count', COUNTER, log)]);
  const { pid, start } = await daemon.reaches('count', 'RUNNING');
  const descriptors = [];
  for (let round = 0; round < 20; round++) {
    await upgrade(daemon);
    await untilLogGrows(daemon, 'count.log');
    descriptors.push(readdirSync(`/proc/${daemon.pid}/fd`).length);
  }
  expect(await daemon.info('count')).toMatchObject({ pid, start, statename: 'RUNNING' });
  expect(await daemon.call('getPID')).toBe(daemon.pid);
  expect(Math.min(...descriptors.slice(-5))).toBeLessThanOrEqual(Math.max(...descriptors.slice(0, 5)));
  await daemon.call('shutdown');
  expect(await daemon.exited).toBe(0);
  expectConsecutive(wholeLog(daemon, 'count.log'));
  expect(readdirSync(daemon.dir)).not.toContain('supervisord.pid');
  expect(readdirSync(daemon.dir)).not.toContain('supervisor.sock');
}, 180_000);

test('states and AUTO logs carry over, and the command reports the version', async () => {
  const daemon = await startDaemon([
    program('up', `sh -c 'echo hello; exec sleep 600'`),
    program('stopped'),
    program('done', 'true', { autorestart: false }),
    program('broken', '/no/such/file', { startretries: 0 }),
  ]);
  await daemon.call('stopProcess', 'stopped');
  await Promise.all([daemon.reaches('done', 'EXITED'), daemon.reaches('broken', 'FATAL')]);
  const before = await daemon.call('getAllProcessInfo');
  const stdout = `Upgraded to supervisord-ts ${await daemon.call('extended.getVersion')}\n`;
  expect(await daemon.ctl('upgrade')).toMatchObject({ code: 0, stdout });
  expect(withoutTime(await daemon.call('getAllProcessInfo'))).toEqual(withoutTime(before));
  expect(await daemon.call('readProcessStdoutLog', 'up', 0, 0)).toBe('hello\n');
});

test('no client is refused or cut off, on a new connection or a kept one', async () => {
  const port = await freePort();
  const daemon = await startDaemon([section('inet_http_server', { port: `127.0.0.1:${port}` })]);
  const body = '<methodCall><methodName>supervisor.getPID</methodName></methodCall>';
  async function ask(socket) {
    socket.write(`POST /RPC2 HTTP/1.1\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
    const [reply] = await Promise.race([once(socket, 'data'), once(socket, 'end')]);
    socket.removeAllListeners('end').removeAllListeners('error');
    expect(String(reply)).toContain(`<int>${daemon.pid}</int>`);
  }
  const [idle, busy] = [connect(port, '127.0.0.1'), connect(daemon.path('supervisor.sock'))];
  onCleanup(() => [idle, busy].forEach((socket) => socket.destroy()));
  await ask(idle);
  let upgrading = true;
  const repeat = async (work) => {
    while (upgrading) await work();
  };
  await Promise.all([
    repeat(() => ask(busy)),
    repeat(async () => {
      const socket = connect(port, '127.0.0.1');
      await ask(socket).finally(() => socket.destroy());
    }),
    (async () => {
      for (let round = 0; round < 3; round++) await upgrade(daemon);
    })().finally(() => (upgrading = false)),
  ]);
  await ask(idle);
}, 90_000);

test('a changed config restarts nothing, and stays pending', async () => {
  const daemon = await startDaemon([program('changed'), program('gone'), program('same')]);
  const before = await daemon.call('getAllProcessInfo');
  configure(daemon.files, [program('changed', 'sleep 601'), program('new'), program('same')]);
  await upgrade(daemon);
  await upgrade(daemon);
  expect(withoutTime(await daemon.call('getAllProcessInfo'))).toEqual(withoutTime(before));
  expect(await daemon.call('reloadConfig')).toEqual([[['new'], ['changed'], ['gone']]]);
  expect((await daemon.ctl('update')).code).toBe(0);
  expect(readFileSync(`/proc/${(await daemon.reaches('changed', 'RUNNING')).pid}/cmdline`, 'utf8')).toContain('601');
});

test('a stop that is under way still ends in SIGKILL, and a waiting call gets its answer first', async () => {
  const stubborn = `sh -c 'trap "" TERM; echo ready; exec sleep 600'`;
  const daemon = await startDaemon([
    program('waited', stubborn, { stopwaitsecs: 1, stdout_logfile: '@DIR@/waited.log' }),
    program('slow', stubborn, { stopwaitsecs: 4, stdout_logfile: '@DIR@/slow.log' }),
  ]);
  await Promise.all([daemon.logged('ready', 'waited.log'), daemon.logged('ready', 'slow.log')]);
  const waiting = daemon.call('stopProcess', 'waited');
  await daemon.logged('waiting for waited to stop');
  await daemon.call('stopProcess', 'slow', false);
  await upgrade(daemon);
  expect(await waiting).toBe(true);
  await daemon.logged('stopped: slow (terminated by SIGKILL)');
});

test('a program that ends during the hand-over keeps its exit status and last words', async () => {
  const script = `sh -c 'until grep -q upgrading @DIR@/supervisord.log; do sleep 0.01; done; echo bye; exit 7'`;
  const daemon = await startDaemon([program('brief', script, { autorestart: false })]);
  await upgrade(daemon);
  expect(await daemon.reaches('brief', 'EXITED')).toMatchObject({ exitstatus: 7 });
  expect(await daemon.call('readProcessStdoutLog', 'brief', 0, 0)).toBe('bye\n');
});

test('a SIGTERM during the exec shuts the new daemon down in order', async () => {
  const daemon = await startDaemon([program('one')]);
  const { pid } = await daemon.reaches('one', 'RUNNING');
  await daemon.call('extended.upgrade');
  // The name goes back to Node's from the exec until the new daemon sets it.
  const giveUp = Date.now() + 5000;
  while (readFileSync(`/proc/${daemon.pid}/comm`, 'utf8') === 'supervisord\n' && Date.now() < giveUp);
  process.kill(daemon.pid, 'SIGTERM');
  expect(await daemon.exited).toBe(0);
  expect(daemon.read('supervisord.log')).toMatch(/upgrading[^]*this is supervisord-ts[^]*received SIGTERM/);
  expect(isAlive(pid)).toBe(false);
});

test('unsent input and half a line carry over', async () => {
  const script = `sh -c 'printf half; until [ -e @DIR@/go ]; do sleep 0.02; done; head -c 300000 | wc -c; sleep 600'`;
  const daemon = await startDaemon([program('reader', script, { log_prefix: '>', stdout_logfile: '@DIR@/out.log' })]);
  await daemon.call('sendProcessStdin', 'reader', 'x'.repeat(300_000));
  await upgrade(daemon);
  daemon.write('go', '');
  expect(await daemon.logged('\n', 'out.log')).toBe('>half300000\n');
});

test('a busy listener gets each event once, in order, and hears nothing of the upgrade', async () => {
  const listener = `while echo READY; read header; do
    echo "$header" >> @DIR@/events; head -c "\${header##*len:}" >/dev/null
    until [ -e @DIR@/go ]; do sleep 0.02; done; printf 'RESULT 2\\nOK'
  done`;
  const events = 'REMOTE_COMMUNICATION,SUPERVISOR_STATE_CHANGE,PROCESS_GROUP';
  const command = `sh -c 'until [ -e @DIR@/listener ]; do sleep 0.02; done; . @DIR@/listener'`;
  const daemon = await startDaemon([section('eventlistener:ear', { command, events, startsecs: 0 })]);
  daemon.write('listener', listener);
  await daemon.logged('PROCESS_GROUP_ADDED', 'events');
  await daemon.call('sendRemoteCommEvent', 'a', 'before');
  await upgrade(daemon);
  await daemon.call('sendRemoteCommEvent', 'a', 'after');
  daemon.write('go', '');
  const heard = await daemon.logged(/REMOTE[^]*REMOTE/, 'events');
  expect([...heard.matchAll(/ serial:(\d+).*poolserial:(\d+) eventname:(\w+)/g)].map((m) => m.slice(1).join())).toEqual(
    [
      '0,0,PROCESS_GROUP_ADDED',
      '1,1,SUPERVISOR_STATE_CHANGE_RUNNING',
      '2,2,REMOTE_COMMUNICATION',
      '3,3,REMOTE_COMMUNICATION',
    ],
  );
});

test('a FastCGI process that restarts afterwards gets the socket that the others have', async () => {
  const pool = { command: 'sleep 600', socket: 'unix://@DIR@/fcgi.sock', numprocs: 2, process_name: '%(process_num)d' };
  const daemon = await startDaemon([section('fcgi-program:web', { ...pool, startsecs: 0 })]);
  await upgrade(daemon);
  await daemon.call('stopProcess', 'web:0');
  await daemon.call('startProcess', 'web:0');
  const [first, second] = (await daemon.call('getAllProcessInfo')).map(({ pid }) => `/proc/${pid}/fd/0`);
  expect(readlinkSync(first)).toBe(readlinkSync(second));
});

test('programs get the same environment, limits, signals and descriptors as before', async () => {
  const report = `sh -c 'env | sort; ulimit -Sn; ls /proc/$$/fd; grep -E "Sig(Blk|Ign)" /proc/self/status; echo end'`;
  const daemon = await startDaemon([program('report', report, { autorestart: false })], {
    wrapper: ['sh', '-c', 'ulimit -Sn 1500; exec "$@"', 'sh'],
  });
  const reports = (count) =>
    until(async () => {
      const parts = (await daemon.call('readProcessStdoutLog', 'report', 0, 0)).split(/^end\n/m);
      return parts.length > count && parts;
    });
  await daemon.reaches('report', 'EXITED');
  await upgrade(daemon);
  await upgrade(daemon);
  await daemon.call('startProcess', 'report', false);
  const [before, after] = await reports(2);
  expect(after).toBe(before);
  expect(after).toContain('\n1500\n');
});
