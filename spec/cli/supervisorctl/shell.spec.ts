import { CTL, inetServer, startCtl } from '../../support/console';
import { freePort, program, run, section, startDaemon } from '../../support/daemon';

function typed(daemon, input, ...args) {
  const shell = startCtl(daemon, ...args);
  shell.child.stdin.end(input);
  return shell.finished;
}

it('runs piped lines, asks before a shutdown, and exits with 0', async () => {
  const d = await startDaemon([program('a')]);
  await d.reaches('a', 'RUNNING');
  const { code, stdout } = await typed(d, 'stop a\n\nshutdown\nn\nx\nquit\nstart a');
  expect(code).toBe(0);
  expect(stdout.split('supervisor> ')).toEqual([
    expect.stringContaining('RUNNING'),
    'a: stopped\n',
    '',
    'Really shut the remote supervisord process down y/N? ',
    '*** Unknown syntax: x\n',
    '\n',
  ]);
  expect(await d.client.getProcessInfo('a')).toMatchObject({ statename: 'STOPPED' });
});

it('asks for credentials until they are right, but only in the shell', async () => {
  const port = await freePort();
  const d = await startDaemon([inetServer(port, { username: 'me', password: 'secret' }), program('a')]);
  await d.reaches('a', 'RUNNING');
  const args = ['-s', `http://127.0.0.1:${port}`];
  const asking = 'Server requires authentication\nUsername:Password:\n';
  const { stdout } = await typed(d, 'me\nwrong\nme\nsecret\n', ...args);
  expect(stdout).toMatch(new RegExp(`^${asking}${asking}a +RUNNING`));
  expect(await d.ctl(...args, 'status')).toMatchObject({
    code: 1,
    stdout: 'Server requires authentication\n',
  });
});

it('completes actions, flags and names for bash and zsh', async () => {
  const d = await startDaemon([program('web'), program('w1'), section('group:workers', { programs: 'w1' })]);
  const complete = async (...words) =>
    (await run(CTL, ['--complete', '-c', d.path('supervisord.conf'), ...words]).finished).stdout
      .split('\n')
      .slice(0, -1);
  expect(await complete('sta')).toEqual(['start', 'status']);
  expect(await complete('--ser')).toEqual(['--serverurl']);
  expect(await complete('-r', '')).toEqual([]);
  expect(await complete('stop', 'web', '')).toEqual(['all', 'web', 'workers:*', 'workers:w1']);
  expect(await complete('signal', 'US')).toEqual(['USR1', 'USR2']);
  expect(await complete('tail', '-f', 'web', 'stde')).toEqual(['stderr']);
  expect(await complete('remove', 'wo')).toEqual(['workers']);
});
