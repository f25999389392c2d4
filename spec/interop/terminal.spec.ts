import { packagePath } from '../../lib/os/installation';
import { inetServer } from '../support/console';
import { freePort, program, run, section, startDaemon } from '../support/daemon';
import { onCleanup } from '../support/scratch';
import { until } from '../support/until';

const PROGRAMS = [
  program('cat', 'cat'),
  program('w1'),
  section('group:workers', { programs: 'w1' }),
  program('slow', 'sleep 600', { autostart: false, startsecs: 600 }),
];

/** A tmux server of the test's own, running `command` in the daemon's directory. */
async function terminal(d, command) {
  const env = { ...process.env, HOME: d.dir, NO_COLOR: '', PATH: `${packagePath('bin')}:${process.env.PATH}` };
  const tmux = (...args) => run('tmux', ['-S', d.path('tmux'), '-f', '/dev/null', ...args], { env }).finished;
  await tmux('new-session', '-d', '-x', '200', '-y', '100', '-c', d.dir, command);
  onCleanup(() => tmux('kill-server'));
  const screen = async (...flags) => (await tmux('capture-pane', '-p', ...flags)).stdout.trimEnd();
  return {
    screen,
    /** Types the keys, then waits for the screen to match. */
    async type(keys, pattern) {
      await tmux('send-keys', ...keys);
      await until(async () => pattern.test(await screen()), String(pattern)).catch(async (cause) => {
        throw new Error(`the screen shows:\n${await screen()}`, { cause });
      });
    },
  };
}

it('has a shell with hidden passwords, colour, completion, history, fg and progress', async () => {
  const port = await freePort();
  const d = await startDaemon([inetServer(port, { username: 'me', password: 'secret' }), ...PROGRAMS]);
  d.write('history', 'version\n');
  const { type, screen } = await terminal(
    d,
    `supervisorctl -c ${d.path('supervisord.conf')} -s http://127.0.0.1:${port} -r history`,
  );
  await type([], /Username:$/);
  await type(['me', 'Enter'], /Password:$/);
  await type(['secret', 'Enter'], /supervisor>$/);
  expect(await screen()).not.toContain('secret');
  expect(await screen('-e')).toContain('\x1b[32mRUNNING');

  await type(['Up', 'Enter'], /4\.2\.5\nsupervisor>$/);
  await type(['fg c', 'Tab'], /fg cat$/);
  await type(['Enter'], /to exit <==$/);
  await type(['hello', 'Enter'], /hello\nhello$/);
  await type(['C-d'], /Exiting foreground\nsupervisor>$/);
  await type(['tail -f cat', 'Enter'], /<==\nhello$/);
  await type(['C-c'], /supervisor>$/);
  await type(['start slow', 'Enter'], /starting slow \(\d+s\)$/);
  await d.client.signalProcess('slow', 'KILL');
  await type([], /start slow\nslow: ERROR .*\nsupervisor>$/);
  expect(d.read('history')).toBe('version\nfg cat \ntail -f cat\nstart slow\n');
});

it('keeps top live, takes its keys, and gives the shell its screen back', async () => {
  const d = await startDaemon(PROGRAMS);
  const { type } = await terminal(d, `supervisorctl -c ${d.path('supervisord.conf')}`);
  await type([], /supervisor>$/);
  await type(['top', 'Enter'], /cat +RUNNING.*by cpu/s);
  await type(['m'], /by memory/);
  await d.client.stopProcess('cat');
  await type([], /cat +STOPPED .* terminated by SIGTERM/);
  await type(['q'], /supervisor> top\nsupervisor>$/);
  await type(['version', 'Enter'], /4\.2\.5\nsupervisor>$/);
});

it('honours NO_COLOR', async () => {
  const d = await startDaemon(PROGRAMS);
  const { type, screen } = await terminal(d, `NO_COLOR=1 supervisorctl -c ${d.path('supervisord.conf')}`);
  await type([], /RUNNING.*supervisor>$/s);
  expect(await screen('-e')).not.toContain('\x1b');
});

it.each([
  ['bash --norc', `source ${packagePath('conf/completion/supervisorctl.bash')}`],
  ['zsh -f', `fpath=(${packagePath('conf/completion')} $fpath); autoload compinit; compinit -u -D`],
])('completes in %s', async (shell, setUp) => {
  const d = await startDaemon(PROGRAMS);
  const { type } = await terminal(d, shell);
  await type([`${setUp}; echo ready$?`, 'Enter'], /ready0/);
  await type(['supervisorctl -c ~/supervisord.c', 'Tab'], /supervisord\.conf$/);
  await type([' rest', 'Tab'], /restart$/);
  await type(['workers:w', 'Tab'], /restart workers:w1$/);
});
