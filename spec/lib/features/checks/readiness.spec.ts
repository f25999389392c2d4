import { once } from 'node:events';
import { createServer } from 'node:http';
import { freePort, isAlive, program, run, startDaemon } from '../../../support/daemon';
import { onCleanup } from '../../../support/scratch';
import { until } from '../../../support/until';
import { gate, sh } from '../support';

async function serve(port, handler) {
  const server = createServer(handler).listen(port, '127.0.0.1');
  onCleanup(() => server.close().closeAllConnections());
  await once(server, 'listening');
}

test('an address passes once it accepts, or answers without an error', async () => {
  const port = await freePort();
  const daemon = await startDaemon([
    program('tcp', 'sleep 600', { ready_check: `tcp://127.0.0.1:${port}` }),
    program('http', 'sleep 600', { ready_check: `http://127.0.0.1:${port}/health` }),
  ]);
  expect(await daemon.info('tcp')).toMatchObject({ statename: 'STARTING', description: 'waiting for ready_check' });
  let [status, requests] = [503, 0];
  await serve(port, (_, response) => response.writeHead(status).write(String(++requests)));
  await daemon.reaches('tcp', 'RUNNING');
  await until(() => requests >= 2);
  expect(await daemon.info('http')).toMatchObject({ statename: 'STARTING' });
  status = 200;
  await daemon.reaches('http', 'RUNNING');
});

test('log: finds a line that comes in pieces, after a flood, and anew at each start', async () => {
  const script = `yes ${'y'.repeat(99)} | head -c 20000000 >&2; printf "listen" >&2; echo half; ${gate('go')}; rm go; printf "ing on 80" >&2; exec sleep 600`;
  const options = { ready_check: 'log:^listening on \\d+$', stdout_logfile: '@DIR@/out', stderr_logfile: 'NONE' };
  const daemon = await startDaemon([program('a', sh(script), options)]);
  for (const printed of ['half\n', 'half\nhalf\n']) {
    await daemon.logged(printed, 'out');
    expect(await daemon.info('a')).toMatchObject({ statename: 'STARTING' });
    daemon.write('go', '');
    await daemon.reaches('a', 'RUNNING');
    await daemon.call('stopProcess', 'a');
    await daemon.call('startProcess', 'a', false);
  }
});

test('log: needs no descriptor, sees through colour, and gets past a line that JavaScript would be stuck on', async () => {
  const script = `read go; echo ${'a'.repeat(60)}b; printf "a\\033[1ma\\n"; exec sleep 600`;
  const keys = { ready_check: 'log:^(?=aa)(a+)+$', stdout_logfile: 'NONE' };
  const daemon = await startDaemon([program('a', sh(script), keys)]);
  await until(async () => (await daemon.info('a')).pid);
  await daemon.call('sendProcessStdin', 'a', 'g');
  expect(await run('prlimit', [`--pid=${daemon.pid}`, '--nofile=3:']).finished).toMatchObject({ code: 0 });
  await daemon.call('sendProcessStdin', 'a', 'o\n');
  await daemon.reaches('a', 'RUNNING');
});

test('log: holds up a program that outruns the search, and lets it go on afterwards', async () => {
  const flood = 'yes a line of ordinary output | head -n 50000';
  const keys = { ready_check: 'log:(\\w+) \\1$', stdout_logfile: 'NONE' };
  const daemon = await startDaemon([
    program('a', sh(`${flood}; echo up up; ${flood}; echo done > out; exec sleep 600`), keys),
  ]);
  await daemon.reaches('a', 'RUNNING');
  await daemon.logged('done', 'out');
});

/** No search of this line for this pattern ends in a lifetime. */
const ENDLESS = { line: `${'a'.repeat(500)}b`, pattern: 'log:^(a*)(a*)(a*)(a*)(a*)(a*)\\1\\2\\3\\4\\5\\6$' };

test('log: a search without end holds up neither the daemon nor other searches, and ready_timeout ends it', async () => {
  const command = sh(`echo ${ENDLESS.line}; exec sleep 600`);
  const keys = { ready_check: ENDLESS.pattern, startretries: 0 };
  const daemon = await startDaemon([
    program('patient', command, { ...keys, ready_timeout: 600, stdout_logfile: '@DIR@/out' }),
    program('hasty', command, { ...keys, ready_timeout: 1 }),
    program('other', sh(`${gate('go')}; echo up; exec sleep 600`), { ready_check: 'log:up' }),
  ]);
  await daemon.logged(ENDLESS.line, 'out');
  daemon.write('go', '');
  await daemon.reaches('other', 'RUNNING');
  expect((await daemon.reaches('hasty', 'FATAL')).description).toContain('did not pass within 1 s');
  expect(await daemon.info('patient')).toMatchObject({ statename: 'STARTING' });
});

test('log: what a program printed is searched before its exit is judged', async () => {
  const keys = { ready_check: 'log:.*[Rr][Ee][Aa][Dd][Yy]', startsecs: 0, startretries: 0 };
  const burst = 'yes a line of ordinary output | head -n 2000';
  const quick = Array.from({ length: 8 }, (_, index) => `quick${index}`);
  const daemon = await startDaemon([
    ...quick.map((name) => program(name, 'echo Ready', keys)),
    program('late', sh(`${burst}; echo Ready`), keys),
    program('never', sh(burst), keys),
    program('brief', 'echo Ready', { ...keys, startsecs: 600 }),
  ]);
  for (const name of [...quick, 'late']) await daemon.reaches(name, 'EXITED');
  for (const name of ['never', 'brief'])
    expect((await daemon.reaches(name, 'FATAL')).description).toContain('too quickly');
});

test('log: while its last output is searched a program has no pid, prevents an upgrade, and can be stopped', async () => {
  const keys = { ready_check: ENDLESS.pattern, ready_timeout: 600, startsecs: 0 };
  const daemon = await startDaemon([program('a', `echo ${ENDLESS.line}`, keys)]);
  await daemon.logged('spawned');
  await until(async () => (await daemon.info('a')).pid === 0);
  expect(await daemon.info('a')).toMatchObject({ statename: 'STARTING' });
  await expect(daemon.call('extended.upgrade')).rejects.toThrow('the last output of a is still being searched');
  await daemon.call('stopProcess', 'a');
  expect(await daemon.info('a')).toMatchObject({ statename: 'STOPPED' });
});

test('a check that never passes ends the child, as a failed start that gives the reason', async () => {
  const options = { ready_check: sh('echo no database; exit 3'), ready_timeout: 2, startretries: 0 };
  const daemon = await startDaemon([program('a', 'sleep 600', options)]);
  const { description } = await daemon.reaches('a', 'FATAL');
  expect(description).toBe('ready_check did not pass within 2 s: exit status 3: no database');
  expect(isAlive(Number(/'a' with pid (\d+)/.exec(await daemon.logged('spawned'))[1]))).toBe(false);
});

test('an attempt that hangs does not hold up the next, and is ended with the check', async () => {
  const port = await freePort();
  let requests = 0;
  await serve(port, (_, response) => requests++ > 0 && response.end());
  const daemon = await startDaemon([
    program('http', 'sleep 600', { ready_check: `http://127.0.0.1:${port}/` }),
    program('command', 'sleep 600', { ready_check: sh('[ -s pid ] || { echo $$ > pid; exec sleep 600; }') }),
  ]);
  await Promise.all([daemon.reaches('http', 'RUNNING'), daemon.reaches('command', 'RUNNING')]);
  expect(daemon.read('supervisord.log')).not.toContain('did not pass');
  await until(() => !isAlive(Number(daemon.read('pid'))));
});

test('an overdue attempt can still pass', async () => {
  const check = sh(`if mkdir first; then ${gate('second')}; else touch second; false; fi`);
  const daemon = await startDaemon([program('a', 'sleep 600', { ready_check: check, startretries: 0 })]);
  expect(await daemon.reaches('a', 'RUNNING')).toMatchObject({ spawnerr: '' });
});

test('a stop kills a check that is under way, with its children', async () => {
  const daemon = await startDaemon([program('a', 'sleep 600', { ready_check: sh('sleep 600 & echo $! > pid; wait') })]);
  const pid = Number(await daemon.logged('\n', 'pid'));
  await daemon.call('stopProcess', 'a');
  await until(() => !isAlive(pid));
});
