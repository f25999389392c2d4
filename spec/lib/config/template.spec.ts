import { loadFiles, program, refusal, setVariables } from './support';

const request = { template: true, settingsFile: 'settings.json' };
const WEB = `[program:web]
{% if settings.DEBUG == True %}
command={{ NODE }} {{ PROJECT_DIR }}/serve {{ environ.SPEC_WORD }}{{ settings.UNSET }}
{% else %}
command={{ PYTHON }} {{ SUPERVISOR_OPTIONS }}
{% endif %}
`;

test('renders with settings and the environment, escaping nothing', async () => {
  setVariables({ SPEC_WORD: '"<&>"' });
  const debug = await loadFiles({ 'main.conf': WEB, 'settings.json': '{"DEBUG": true}' }, request);
  expect(debug.processes[0].command).toBe(`${process.execPath} ${debug.dir}/serve "<&>"`);
  const live = await loadFiles({ 'main.conf': WEB }, { template: true, supervisorOptions: '-x' });
  expect(live.processes[0].command).toMatch(/python3? -x$/);
});

test('a file with only programs runs in the foreground with a socket', async () => {
  const { daemon, servers, rpcInterfaces } = await loadFiles({ 'main.conf': WEB }, { template: true });
  expect([daemon.nodaemon, servers.length, rpcInterfaces[0].name]).toEqual([true, 1, 'supervisor']);
});

test('renders included files, each with its APP_DIR', async () => {
  const files = {
    'main.conf': '[supervisord]\n[include]\nfiles={{ PROJECT_DIR }}/*/management/*.conf',
    'site/app/management/a.conf': program('a', 'directory={{ APP_DIR }}', 'autoreload=true'),
    'settings.json': '{"SUPERVISOR_AUTORELOAD_PATTERNS": ["*.py"]}',
  };
  const { processes, dir } = await loadFiles(files, { ...request, projectDir: 'site' });
  expect(processes).toMatchObject([{ directory: `${dir}/site/app`, autoreload: { patterns: ['*.py'] } }]);
});

test.each(['utf8', 'utf16le'])('an include tag reads %s with a byte order mark and CRLF', async (encoding) => {
  const part = Buffer.from('\ufeff[program:a]\r\ncommand=echo é\r\n', encoding);
  const { processes } = await loadFiles({ 'main.conf': '{% include "part" %}', part }, { template: true });
  expect(processes).toMatchObject([{ name: 'a', command: 'echo é' }]);
});

test('keeps white space control, and tags that span lines', async () => {
  const text = '[program:a]\ncommand=a\n{%- for n in [1,\n  2] -%}\n  {{ n }}\n{%- endfor %}';
  expect((await loadFiles({ 'main.conf': text }, { template: true })).processes[0].command).toBe('a12');
});

test.each([
  [`${WEB}umask=9`, 'octal', 7],
  ['[supervisord]\n\n{% if %}', 'could not render template', 3],
])('points at the line of the template in %j', async (text, message, line) => {
  const { problems } = await refusal(loadFiles({ 'main.conf': text }, { template: true }));
  expect(problems).toMatchObject([{ message: expect.stringContaining(message), line }]);
});
