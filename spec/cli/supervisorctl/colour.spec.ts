import { CTL } from '../../support/console';
import { program, run, section, startDaemon } from '../../support/daemon';

const ENV = { ...process.env, SHELL: '/bin/sh', TERM: 'xterm', NO_COLOR: '', FORCE_COLOR: '1' };
const STOPPED = 'a                                STOPPED   Not started\r\n';
const MANUAL = program('a', 'sleep 600', { autostart: false, startsecs: 1 });

/** What a terminal is sent by a shell command, in which `ctl` is supervisorctl. */
async function onTerminal(d, command, { answer } = {}) {
  const line = `ctl() { '${CTL}' -c '${d.path('supervisord.conf')}' "$@"; }; ${command}`;
  const { child, finished } = run('script', ['-qec', line, '/dev/null'], { env: ENV, stdio: 'pipe' });
  if (answer) child.stdout.once('data', () => child.stdin.write(answer));
  return (await finished).stdout;
}

test("Supervisor's actions have no control codes on a terminal", async () => {
  const d = await startDaemon([MANUAL]);
  expect(await onTerminal(d, 'ctl status; ctl start a a; NO_COLOR=1 ctl stop a')).toBe(
    `${STOPPED}a: started\r\na: ERROR (already started)\r\na: stopped\r\n`,
  );
  expect(await onTerminal(d, 'ctl -i reload', { answer: 'n\n' })).toBe(
    'Really restart the remote supervisord process y/N? n\r\n',
  );
});

test('nor has a shell that reads a script', async () => {
  const d = await startDaemon([MANUAL]);
  expect(await onTerminal(d, 'echo status | ctl')).toBe(`${STOPPED}supervisor> ${STOPPED}supervisor> \r\n`);
});

test.each([
  ['ctl --color status', '', true],
  ['ctl --color status | cat', '', true],
  ['ctl --color=auto status | cat', '', false],
  ['ctl status', 'true', true],
  ['ctl status | cat', 'true', false],
  ['NO_COLOR=1 ctl status', 'auto', false],
  ['ctl status | cat', 'always', true],
  ['ctl --color=never status', 'always', false],
  ['ctl wait a STOPPED', '', true],
  ['ctl wait a STOPPED | cat', '', false],
  ['ctl wait a STOPPED', 'false', false],
])('%s, with color=%s, has colour: %s', async (command, color, expected) => {
  const shown = await onTerminal(await startDaemon([MANUAL, section('supervisorctl', { color })]), command);
  expect(shown).toContain('STOPPED');
  expect(shown.includes('\x1b[')).toBe(expected);
});

test("our flags leave Supervisor's abbreviations alone", async () => {
  const d = await startDaemon([]);
  for (const flag of ['--c', '--co']) {
    expect(await run(CTL, [flag, d.path('supervisord.conf'), '--p', 'x', 'version']).finished).toMatchObject({
      code: 0,
    });
  }
  expect(await d.ctl('--color=blue', 'status')).toMatchObject({ code: 2, stderr: expect.stringContaining("'blue'") });
});
