import { sameGroup } from '../../../lib/config/compare';
import { ConfigError } from '../../../lib/config/errors';
import { load, processWith, program, refusal, setVariables } from './support';

const NUMBERED = 'process_name=%(program_name)s_%(process_num)d';

test("a bare program has Supervisor's defaults", async () => {
  const log = { logfile: { kind: 'auto' }, maxbytes: 50 * 1024 ** 2, backups: 10, captureMaxbytes: 0, syslog: false };
  expect(await processWith()).toMatchObject({
    ...{ name: 'a', groupName: 'a', priority: 999, autostart: true, autorestart: 'unexpected', exitcodes: [0] },
    ...{
      startsecs: 1,
      startretries: 3,
      stopsignal: 15,
      stopwaitsecs: 10,
      killasgroup: false,
      stdout: log,
      stderr: log,
    },
  });
});

test.each([
  ['stopasgroup=On', { killasgroup: true }],
  ['autorestart=0', { autorestart: 'never' }],
  ['priority=+0_10', { priority: 10 }],
  ['exitcodes=0, 1 ,255', { exitcodes: [0, 1, 255] }],
  ['stopsignal=int', { stopsignal: 2 }],
  ['umask=0o27', { umask: 0o27 }],
  ['user=0', { user: { name: 'root' } }],
  ['stdout_logfile_maxbytes=4 kB', { stdout: { maxbytes: 4096 } }],
  ['stdout_logfile=100%%.log', { stdout: { logfile: { path: '100%.log' } } }],
  ['stdout_logfile=syslog', { stdout: { logfile: { kind: 'none' }, syslog: true } }],
  ['redirect_stderr=yes', { stderr: { logfile: { kind: 'none' } } }],
])('reads %s', async (line, settings) => expect(await processWith(line)).toMatchObject(settings));

test("a program's variables hide the daemon's, which hide the process's", async () => {
  setVariables({ A: 'outer', B: 'outer', C: 'outer' });
  const own = program('a', 'environment=C="%(ENV_C)s-own"', 'directory=%(ENV_A)s %(ENV_B)s %(ENV_C)s');
  const [{ directory, environment }] = (await load(`environment=B="1%%",C="2%%"\n${own}`)).processes;
  expect(directory).toBe('outer 1% 2%-own');
  expect(Object.fromEntries(environment)).toEqual({ B: '1%', C: '2%-own' });
});

test("the daemon's environment keeps the meaning that Supervisor's two expansions give it", async () => {
  expect((await load('environment=A="1%%%%"')).daemon.environment.get('A')).toBe('1%');
});

test('groups come by priority, then name, and hide their members', async () => {
  const { groups, processes } = await load(
    `[group:g]\nprograms=c, b\n${program('b', 'directory=%(group_name)s')}${program('c')}${program('__proto__')}` +
      '[eventlistener:z]\ncommand=cat\nevents=tick_60,TICK_5\n[fcgi-program:f]\ncommand=cat\nsocket=tcp://Localhost:9\npriority=5',
  );
  expect(groups).toMatchObject([
    { name: 'z', kind: 'listeners', priority: -1, events: ['TICK_5', 'TICK_60'], eventLength: 'characters' },
    { name: 'f', kind: 'fastcgi', socket: { host: 'localhost', port: 9 } },
    { name: '__proto__' },
    { name: 'g', programs: [{ name: 'c' }, { name: 'b' }] },
  ]);
  expect(processes.at(-1).directory).toBe('g');
});

test('a program can be read again with another numprocs', async () => {
  const { groups } = await load(program('a', NUMBERED, 'numprocs=2', 'numprocs_start=9') + program('b'));
  const [a, b] = groups.map((group) => group.programs[0]);
  expect(a.withNumprocs(3).map(({ name }) => name)).toEqual(['a_10', 'a_11', 'a_9']);
  expect(a.withNumprocs(2)).toEqual(a.processes);
  expect(() => a.withNumprocs(10_001)).toThrow('limit of 10000');
  expect(() => b.withNumprocs(2)).toThrow(ConfigError);
});

test('flags win over the file, unexpanded, and an error names the flag', async () => {
  const overrides = new Map(Object.entries({ identifier: '%(x)s', logfile: 'a.log', nodaemon: 'true' }));
  const { daemon, dir } = await load('identifier=file', { overrides });
  expect(daemon).toMatchObject({ identifier: '%(x)s', logfile: `${dir}/a.log`, nodaemon: true });
  const { message } = await refusal(load('', { overrides: new Map([['loglevel', 'loud']]) }));
  expect(message).toBe("invalid value for --loglevel 'loud': bad logging level name 'loud'");
});

test('reads several servers of each kind', async () => {
  const { servers, dir } = await load(
    '[unix_http_server]\nfile=s\nchown=root\n[inet_http_server]\nport=*:1\nallowed_hosts=A.test, b.test\n' +
      '[inet_http_server:tls]\nport=[::1]:2\nssl_certfile=c.pem\nusername=u\npassword=p\nreadonly_username=r\nreadonly_password=q',
  );
  expect(servers).toMatchObject([
    { address: { host: '', port: 1 }, credentials: undefined, allowedHosts: ['a.test', 'b.test'] },
    {
      address: { host: '::1', port: 2 },
      tls: { certfile: `${dir}/c.pem`, keyfile: `${dir}/c.pem` },
      readonlyCredentials: { username: 'r', password: 'q' },
    },
    { address: { path: `${dir}/s`, mode: 0o700, owner: { uid: 0, gid: -1 } } },
  ]);
});

test('[DEFAULT] reaches programs but not plug-ins, and [supvisors] is a plug-in', async () => {
  const { processes, rpcInterfaces } = await load(
    `[DEFAULT]\npriority=4\n${program('a')}[supvisors]\nx=old\ny=old\n[rpcinterface:supvisors]\ny=new`,
  );
  expect(processes[0].priority).toBe(4);
  expect(rpcInterfaces).toMatchObject([{ name: 'supvisors', factory: 'supvisors.plugin:make_supvisors_rpcinterface' }]);
  expect(Object.fromEntries(rpcInterfaces[0].options)).toEqual({ x: 'old', y: 'new' });
});

test.each([
  ['stopsignal=15\nautostart=yes', true],
  ['environment=A=1', false],
  ['stdout_logfile=NONE', false],
  ['rlimit_nofile=9', false],
])('with %j a group is the same: %s', async (lines, same) => {
  const [before, after] = [await load(program('a')), await load(program('a', lines))];
  expect(sameGroup(before.groups[0], after.groups[0])).toBe(same);
});
