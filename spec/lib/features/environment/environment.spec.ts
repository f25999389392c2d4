import { execFileSync } from 'node:child_process';
import { program, startDaemon, testAsRoot } from '../../../support/daemon';
import { scratch } from '../../../support/scratch';
import { sh } from '../support';

const printing = (text, options) =>
  program('a', sh(`echo "${text}"; exec sleep 600`), { stdout_logfile: '@DIR@/out', startretries: 0, ...options });

test('envFiles are read at each start; later ones win, and environment over all', async () => {
  const files = scratch();
  files.write('1.env', '# comment\r\nA=1\r\nB=1\r\nexport C="é #1"\r\nD=1');
  files.write('2.env', 'B=2\nD=2');
  const options = { envFiles: '@DIR@/1.env,@DIR@/2.env', environment: 'D="own"' };
  const daemon = await startDaemon([printing('$A $B $C $D', options)], { files, env: { A: 'inherited' } });
  await daemon.logged('1 2 é #1 own\n', 'out');
  files.write('2.env', 'B=3');
  await daemon.ctl('restart', 'a');
  await daemon.logged('1 3 é #1 own\n', 'out');
});

test('bytes that are not UTF-8 reach the program', async () => {
  const files = scratch();
  files.write('e', Buffer.from('A=caf\xe9\xc3\xa9', 'latin1'));
  const options = { envFiles: '@DIR@/e', stdout_logfile: '@DIR@/out' };
  const daemon = await startDaemon([program('a', sh('printenv A | od -An -tx1; exec sleep 600'), options)], { files });
  expect(await daemon.logged('0a', 'out')).toBe(' 63 61 66 e9 c3 a9 0a\n');
});

test('a pre_start_hook may write the file', async () => {
  const daemon = await startDaemon([printing('$A', { envFiles: '@DIR@/e', pre_start_hook: sh('echo A=made > e') })]);
  await daemon.logged('made', 'out');
});

test.each([
  ['ENOENT', () => undefined],
  ['it is not a regular file', (files) => execFileSync('mkfifo', [files.path('e')])],
  ['line 1 has a NUL byte, which no variable can hold', (files) => files.write('e', 'A=a\0')],
])('a start fails with "%s"', async (reason, make) => {
  const files = scratch();
  make(files);
  const daemon = await startDaemon([printing('', { envFiles: '@DIR@/e' })], { files });
  expect((await daemon.reaches('a', 'FATAL')).description).toBe(`can't read ${files.path('e')} of envFiles: ${reason}`);
});

testAsRoot('login_env describes the user', async () => {
  const home = execFileSync('sh', ['-c', 'echo ~nobody'], { encoding: 'utf8' });
  const options = { user: 'nobody', login_env: true, environment: 'LOGNAME="own"' };
  const daemon = await startDaemon([printing('$USER $LOGNAME $HOME', options)]);
  await daemon.logged(`nobody own ${home}`, 'out');
});
