import { load, loadFiles, program, refusal, setVariables } from './support';

const listener = '[eventlistener:l]\ncommand=cat\n';
const fastCgi = '[fcgi-program:f]\ncommand=cat\n';
const inet = '[inet_http_server]\nport=127.0.0.1:1\n';

test.each([
  [program('a', 'autostart=maybe'), "not a valid boolean value: 'maybe' in section 'program:a' (file: '"],
  [program('a', 'startsecs=1.5'), "invalid literal for int() with base 10: '1.5'"],
  [program('a', 'exitcodes=256'), "not a valid list of exit codes: '256'"],
  [program('a', 'stopsignal=NOTHING'), "value 'NOTHING' is not a valid signal name"],
  [program('a', 'user=no-such-user'), 'Invalid user name no-such-user'],
  [program('a', 'user=4294967296'), 'Invalid user id 4294967296'],
  [program('a', 'stdout_logfile=/no/such/log'), 'The directory named as part of the path /no/such/log does not exist'],
  [program('a', 'numprocs=2'), '%(process_num) must be present within process_name when numprocs > 1'],
  [program('a', 'numprocs=10001'), 'numprocs=10001 is above the limit of 10000'],
  [program('a', 'stopasgroup=1', 'killasgroup=0'), 'Cannot set stopasgroup=true and killasgroup=false'],
  [program('a b'), "Invalid name: 'a b' because of character: ' '"],
  ['[program:a]', 'program section program:a does not specify a command'],
  ['[group:g]\nprograms=x', '[group:g] names unknown program or fcgi-program x'],
  [listener, '[eventlistener:l] section requires an "events" line'],
  [`${listener}events=x`, 'Unknown event type X in [eventlistener:l] events'],
  [`${listener}events=TICK\nredirect_stderr=1`, '[eventlistener:l] section sets redirect_stderr=true'],
  [fastCgi, '[fcgi-program:f] section requires a "socket" line'],
  [`${fastCgi}socket=unix://f`, 'Unix socket path f is not an absolute path in [fcgi-program:f] socket'],
  ['[rpcinterface:x]', 'section [rpcinterface:x] does not specify a supervisor.rpcinterface_factory'],
  ['[include]', '.ini file has [include] section, but no files setting'],
  ['[inet_http_server]\nport=:70000', '70000 is above upper bound (65535)'],
  [`[unix_http_server]\nfile=/${'x'.repeat(107)}`, 'too long: the limit is 107 bytes'],
  [`${inet}username=u`, 'Section [inet_http_server] contains incomplete authentication'],
  [`${inet}readonly_username=u\nreadonly_password=p`, 'has a readonly_username but no username'],
  [`${inet}ssl_keyfile=k`, 'has ssl_keyfile but no ssl_certfile'],
  ['directory=/dev/null', '/dev/null is not an existing directory'],
  ['adopt=true', 'adopt=true needs a statedir'],
  ['adopt=true\nstatedir=s\nkill_orphans=true', 'Cannot set adopt=true and kill_orphans=true'],
])('refuses %j', async (text, message) => expect((await refusal(load(text))).message).toContain(message));

test("lists each problem once, in Supervisor's order", async () => {
  const many = program('a', 'numprocs=3', 'process_name=%(process_num)s', 'stdout_logfile_backups=x', 'priority=x');
  const { problems } = await refusal(load(`user=no-such-user\n[inet_http_server]\n${many}[supervisord]\numask=9`));
  expect(problems.map(({ line }) => line)).toEqual([11, 9, 8, 3, 2]);
});

test('describes a problem with its place and a hint', async () => {
  const error = await refusal(load('[program:a]\ncommand=date +%Y'));
  expect(error.describe()).toMatch(
    /^Format string 'date \+%Y' for 'program:a.command' .*\n {2}at .*main.conf:3\n {2}hint: .*%%/,
  );
});

test.each([
  ['[ Supervisord ]', 'lower case, with no spaces'],
  ['[supervisord]\nminfds=1\n  minprocs=2', 'same indentation'],
  ['[supervisord]\nminfds="1"', 'Quotes around a value'],
  ['[supervisord]\nminfds=1;few', 'needs a space'],
])('names the cause of %j', async (text, hint) => {
  expect((await refusal(loadFiles({ 'main.conf': text }))).describe()).toContain(hint);
});

test('refuses more processes than the limit', async () => {
  const sections = [...'abcdef'].map((name) => program(name, 'numprocs=10000', 'process_name=%(process_num)s'));
  expect((await refusal(load(sections.join('')))).message).toContain('limit of 50000');
});

test.each([
  `${inet}username=u\npassword=hunter2%`,
  `${inet}username=u\npassword=%(hunter2)s`,
  `${inet}  password=hunter2`,
  '[rpcinterface:x]\nsupervisor.rpcinterface_factory=a:b\nlogin=hunter2%',
  program('a', 'environment=DB_PASSWORD="hunter2",BROKEN'),
  program('a', 'environment=DB_PASSWORD=two hunter2 words'),
  program('a', 'environment=A=1,\n  API_TOKEN=%(ENV_SPEC_VALUE)s,BROKEN'),
  program('a', 'environment=URL="pg://u:hunter2@db/%"'),
  '[program:a]\ncommand=run --password hunter2 +%Y',
])('keeps the password out of the error for %j', async (text) => {
  setVariables({ SPEC_VALUE: 'hunter2' });
  expect(JSON.stringify((await refusal(load(text))).problems)).not.toContain('hunter2');
});
