import { join } from 'node:path';
import { program, ROOT, section, startDaemon } from '../../../support/daemon';
import { scratch } from '../../../support/scratch';
import { until } from '../../../support/until';

/** Waits for the file `go`, copies each event to its stderr, and answers with its arguments in turn, then OK. */
const LISTENER = `#!/bin/sh
until [ -e go ]; do sleep 0.02; done
while echo READY && read -r header; do
  echo "$header" >&2
  head -c "\${header##*len:}" >&2
  echo >&2
  answer=\${1:-OK}
  [ $# = 0 ] || shift
  if [ "$answer" = oops ]; then echo oops; else printf 'RESULT %s\\n%s' "\${#answer}" "$answer"; fi
done
`;

function listener(name, events, { answers = '', ...keys } = {}) {
  const defaults = { command: `@DIR@/listener ${answers}`, startsecs: 0, stderr_logfile: `@DIR@/${name}` };
  return section(`eventlistener:${name}`, { ...defaults, events, ...keys });
}

function start(sections, { ready = true, files = scratch(), ...options } = {}) {
  files.write('listener', LISTENER, 0o755);
  if (ready) files.write('go', '');
  return startDaemon(sections, { files, ...options });
}

const send = (daemon, ...texts) =>
  daemon.call(
    'system.multicall',
    texts.map((text) => ({ methodName: 'supervisor.sendRemoteCommEvent', params: ['t', text] })),
  );

const heard = async (daemon, name, last) => (await daemon.logged(`\n${last}\n`, name)).match(/(?<=type:t\n).*/g);

test('len counts characters, or bytes if asked, and no event holds half a character', async () => {
  const split = String.raw`sh -c "printf '\342\202'; sleep 0.1; printf '\254\342\202\254'"`;
  const daemon = await start([
    listener('characters', 'PROCESS_LOG'),
    listener('bytes', 'PROCESS_LOG', { event_length: 'bytes' }),
    program('a', split, { stdout_events_enabled: true }),
  ]);
  const [, length, payload] = /len:(\d+)\n([^]*€€)/.exec(await daemon.logged('€€', 'bytes'));
  expect(Number(length)).toBe(Buffer.byteLength(payload));
  expect(await daemon.logged('len:', 'characters')).toContain(`len:${payload.length}\n`);
});

test('a listener that boots slowly misses nothing of the start-up burst', async () => {
  const pool = program('p', 'sleep 600', { numprocs: 40, process_name: '%(process_num)d' });
  const daemon = await start([listener('ear', 'PROCESS_STATE'), pool], { ready: false });
  await daemon.reaches('p:39', 'RUNNING');
  daemon.write('go', '');
  await until(() => daemon.read('ear').match(/groupname:p from_state:STARTING/g).length === 40);
  expect(daemon.read('ear')).toMatch(/^ver:3.0 \S+ serial:0 /);
});

test('an explicit buffer_size drops the oldest, and says so', async () => {
  const daemon = await start([listener('ear', 'REMOTE_COMMUNICATION', { buffer_size: 2 })], { ready: false });
  await send(daemon, 'a', 'b', 'c');
  daemon.write('go', '');
  expect(await heard(daemon, 'ear', 'c')).toEqual(['b', 'c']);
  await daemon.logged('pool ear event buffer overflowed, discarding event 0');
});

test('an unset buffer_size is capped in bytes', async () => {
  const daemon = await start([listener('ear', 'REMOTE_COMMUNICATION')], { ready: false });
  for (let count = 0; count < 4; count++) await send(daemon, 'x'.repeat(9_000_000));
  expect((await daemon.logged('discarding event 0')).match(/discarding/g)).toHaveLength(1);
});

test('a rejected event comes again to its own pool only, and overlapping subscriptions deliver once', async () => {
  const daemon = await start([
    listener('picky', 'REMOTE_COMMUNICATION', { answers: 'FAIL' }),
    listener('other', 'EVENT,REMOTE_COMMUNICATION'),
  ]);
  await send(daemon, 'a', 'b');
  expect(await heard(daemon, 'picky', 'b')).toEqual(['a', 'a', 'b']);
  await send(daemon, 'c');
  expect(await heard(daemon, 'other', 'c')).toEqual(['a', 'b', 'c']);
});

test('a listener that broke the protocol shows in status', async () => {
  const daemon = await start([listener('ear', 'REMOTE_COMMUNICATION', { answers: 'oops' })]);
  await send(daemon, 'a');
  await daemon.logged('ear: has entered the UNKNOWN state');
  expect((await daemon.info('ear')).description).toMatch(/^pid \d+, uptime \S+ gets no events until restarted/);
});

test('a listener hears of the programs that a shutdown stops before it', async () => {
  const daemon = await start([listener('ear', 'PROCESS_STATE'), program('a')]);
  await daemon.logged('processname:a groupname:a from_state:STARTING', 'ear');
  await daemon.call('shutdown');
  await daemon.exited;
  expect(daemon.read('ear')).toContain('processname:a groupname:a from_state:STOPPING');
});

test('a listener that signals its parent over a FATAL program ends the daemon with 0', async () => {
  const command = `sh -c "echo READY; read line; kill $PPID; exec sleep 600"`;
  const failing = program('a', 'false', { autostart: false, startsecs: 60, startretries: 0 });
  const daemon = await start([listener('ear', 'PROCESS_STATE_FATAL', { command }), failing]);
  await daemon.call('startProcess', 'a', false);
  expect(await daemon.exited).toBe(0);
});

test('captured text becomes an event, and the rest reaches the log to its last byte', async () => {
  const command = 'printf "a<!--XSUPERVISOR:BEGIN-->secret<!--XSUPERVISOR:END-->b<!--X"';
  const talker = program('a', command, { stdout_capture_maxbytes: '1KB', stdout_logfile: '@DIR@/out' });
  const daemon = await start([listener('ear', 'PROCESS_COMMUNICATION'), talker]);
  expect(await daemon.logged('secret', 'ear')).toMatch(/processname:a groupname:a pid:\d+\nsecret/);
  expect(await daemon.logged('<!--X', 'out')).toBe('ab<!--X');
});

test('ticks fall on multiples of their period', async () => {
  const daemon = await start([listener('ear', 'TICK_5')]);
  expect(/when:(\d+)/.exec(await daemon.logged(/when:\d+\n/, 'ear'))[1] % 5).toBe(0);
});

test("supervisor_stdout's handler prints each line with its program and channel", async () => {
  const echo = `sh -c 'while echo READY && read -r h; do echo "RESULT \${h##*len:}"; head -c "\${h##*len:}"; done'`;
  const daemon = await start([
    listener('ear', 'PROCESS_LOG', { command: echo, result_handler: 'supervisor_stdout:event_handler' }),
    program('a', 'seq 2', { stdout_events_enabled: true }),
  ]);
  expect(await until(() => daemon.stdout.includes('a stdout | 1\na stdout | 2\n'))).toBe(true);
});

test('the example result handler accepts SKIP', async () => {
  const keys = { answers: 'SKIP NO', result_handler: join(ROOT, 'conf/plugins/result-skip.js:handleResult') };
  const daemon = await start([listener('ear', 'REMOTE_COMMUNICATION', keys)]);
  await send(daemon, 'a', 'b', 'c');
  expect(await heard(daemon, 'ear', 'c')).toEqual(['a', 'b', 'b', 'c']);
});

test('a result handler that throws retires only its listener', async () => {
  const files = scratch();
  files.write('bad.js', "exports.handle = () => { throw new Error('in a result handler'); };");
  const daemon = await start([listener('ear', 'REMOTE_COMMUNICATION', { result_handler: './bad.js:handle' })], {
    files,
  });
  await send(daemon, 'a');
  await daemon.logged(/ear: event caused an error: Error: in a result handler[^]*UNKNOWN state/);
  expect(await daemon.call('getVersion')).toBe('3.0');
});

test('the debug log has its changes of state', async () => {
  const sections = [listener('l', 'REMOTE_COMMUNICATION', { answers: 'FAIL OK oops' })];
  const daemon = await start(sections, { supervisord: { loglevel: 'debug' } });
  await send(daemon, 'one', 'two');
  const log = await daemon.logged('has entered the UNKNOWN state');
  const answered = ['BUSY -> ACKNOWLEDGED', 'ACKNOWLEDGED -> READY'];
  expect(log.match(/(?<=DEBG l: )\w+ -> \w+/g)).toEqual([answered[1], ...answered, ...answered, 'BUSY -> UNKNOWN']);
});
