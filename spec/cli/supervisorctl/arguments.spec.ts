import { SUPVISORS_ACTIONS } from '../../../cli/supervisorctl/supvisors/actions';
import { DEFAULT_SET } from '../../../cli/supervisorctl/actions/table';
import { bin, configure, program, run, section, startDaemon } from '../../support/daemon';
import { scratch } from '../../support/scratch';

const NAMES = [...DEFAULT_SET.actions, ...SUPVISORS_ACTIONS].map(({ name }) => name);

/** What a shell with no daemon prints for each line. */
async function answers(lines, plugin = '[]') {
  const files = scratch();
  files.write('plugin.js', `exports.make = () => ${plugin}`);
  const config = configure(files, [section('ctlplugin:extra', { 'supervisor.ctl_factory': './plugin.js:make' })]);
  const shell = run(bin('supvisorsctl'), ['-c', config], { stdio: 'pipe' });
  shell.child.stdin.end(lines.map((line) => `${line}\n`).join(''));
  return (await shell.finished).stdout.split('supervisor> ').slice(1, -1);
}

test('every action answers --help and -h without a daemon', async () => {
  const topics = await answers(NAMES.map((name) => `help ${name}`));
  expect(topics.map((topic) => /^\w+/.exec(topic)[0])).toEqual(NAMES);
  expect(await answers(NAMES.map((name) => `${name} --help`))).toEqual(topics);
  expect(await answers(NAMES.map((name) => `${name} -h`))).toEqual(topics);
});

test('every action refuses an unknown flag', async () => {
  const printed = await answers(NAMES.map((name) => `${name} --unheard-of=1 all`));
  expect(printed.map((text) => text.split('\n')[0])).toEqual(
    NAMES.map(() => 'Error: option --unheard-of not recognized'),
  );
});

test('the refusal comes with a suggestion', async () => {
  const printed = await answers([
    'restart --roling a',
    'stop a --hlep',
    'start --rolling a',
    'status -c x',
    'stop --x',
  ]);
  expect(printed.map((text) => text.split('\n')[1])).toEqual([
    'Did you mean --rolling?',
    'Did you mean --help?',
    '--rolling is for restart.',
    '-c goes before the action.',
    'See stop --help, or put -- before a name that begins with a dash.',
  ]);
});

test('nothing is done first', async () => {
  const d = await startDaemon([program('a')]);
  const { pid } = await d.reaches('a', 'RUNNING');
  configure(d, [program('a', 'sleep 601')]);
  for (const line of ['update --dry-run all', 'stop a --force', 'signal KILL all --now']) {
    expect(await d.ctl(line)).toMatchObject({ code: 1, stdout: expect.stringMatching(/^Error: option --/) });
  }
  expect(await d.ctl('stop all --help')).toMatchObject({ code: 0, stdout: expect.stringMatching(/^stop TARGET/) });
  expect(await d.info('a')).toMatchObject({ pid, statename: 'RUNNING' });
});

test("names that look like flags, and options after all, work as in Supervisor's client", async () => {
  const d = await startDaemon(['-h', '--long', '--help'].map((name) => program(name, 'cat', { autostart: false })));
  expect(await d.ctl('start -h --long -- --help')).toMatchObject({
    code: 0,
    stdout: '-h: started\n--long: started\n--help: started\n',
  });
  expect(await d.ctl('stop all -c x --serverurl=y')).toEqual({
    code: 0,
    stdout: expect.stringMatching(/^(.*: stopped\n){3}$/),
    stderr: 'Warning: --serverurl is no option here, since options go before the action\n',
  });
});

test("a program's own arguments are not taken for flags", async () => {
  const lines = ['start_args a', 'all_start_args a', 'start_process_args CONFIG a', 'start_any_process_args CONFIG a'];
  expect(await answers(lines.map((line) => `${line} --help --x`))).toEqual(
    lines.map(() => expect.stringMatching(/supervisor.sock no such file\n$/)),
  );
});

test('a plug-in keeps the words and flags that it reads itself', async () => {
  const plugin = `[{ name: 'raw' }, { name: 'checked', checkedArguments: 1 },
    { name: 'own', flags: { host: { short: 'h', value: 'NAME', help: 'Where' } } },
  ].map((action) => ({ ...action, usage: 'WORD...', summary: 'Echo', run: (ctl, ...given) => ctl.print(JSON.stringify(given)) }))`;
  const lines = ['raw --x -- -h --help', 'raw --help', 'checked a --x', 'checked --x', 'own -h a', 'own --h a'];
  expect(await answers([...lines, 'own --help'], plugin)).toEqual([
    '[["--x","--","-h","--help"],{}]\n',
    'raw WORD...\n  Echo.\n',
    '[["a","--x"],{}]\n',
    expect.stringMatching(/^Error: option --x not recognized/),
    '[[],{"host":"a"}]\n',
    '[[],{"host":"a"}]\n',
    expect.stringMatching(/^own \[options\] WORD/),
  ]);
});
