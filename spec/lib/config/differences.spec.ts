import { groupDifferences, processDifferences, reloadDifferences } from '../../../lib/config/differences';
import { DAEMON_KEYS } from '../../../lib/config/keys/daemon';
import { PROGRAM_KEYS } from '../../../lib/config/keys/program';
import { load, processWith, setVariables } from './support';

const rows = (differences) => differences.map((difference) => Object.values(difference));
const between = async (before, after) =>
  rows(processDifferences(await processWith(...before), await processWith(...after)));

/** A value other than the default, spelt as a difference spells it. */
function otherValue(key, { default: usual, example }) {
  if (/^(true|false)$/.test(usual)) return String(usual === 'false');
  if (/^\d+$/.test(usual)) return String(Number(usual) + 7);
  return key.endsWith('maxbytes') ? '3MB' : example;
}

describe('of a process', () => {
  const VALUES = {
    process_name: 'b',
    autorestart: 'true',
    stopsignal: 'HUP',
    serverurl: 'http://localhost:1',
    stdout_logfile: '/tmp/out',
    stderr_logfile: 'NONE',
    depends_on: 'other',
    liveness_check_failure_action: 'stop',
    envFiles: '/a.env, /b.env',
    log_prefix: 'a|',
    autoreload_patterns: '*.py, *.html',
    autoreload_ignore_patterns: '*.tmp',
    listen: 'tcp://[::1]:80, unix:///run/b.sock',
    listen_owner: '0:0',
    listen_mode: '0660',
  };
  /** Keys that mean nothing without another. */
  const NEEDS = [
    [/^ready_timeout/, 'ready_check=true'],
    [/^liveness_check_(?!script)/, 'liveness_check_script=true'],
    [/^listen_/, 'listen=unix:///run/a.sock'],
    [/^restartpause_/, 'restartpause=1'],
    [/^autoreload_/, 'autoreload=true'],
    [/_hook_timeout/, 'pre_start_hook=true\npre_stop_hook=true\npost_stop_hook=true'],
  ];
  // The first two decide which processes there are, and the last has a test of its own.
  const keys = Object.keys(PROGRAM_KEYS).filter((key) => !['numprocs', 'exclude', 'environment'].includes(key));

  test.each(keys)('a change of %s is listed under that name, as it was written', async (key) => {
    const value = VALUES[key] ?? otherValue(key, PROGRAM_KEYS[key]);
    const needed = NEEDS.filter(([pattern]) => pattern.test(key)).map(([, line]) => line);
    const other = '[program:other]\ncommand=true\npriority=9999';
    const differences = await between([...needed, other], [...needed, `${key}=${value}`, other]);
    expect(differences).toContainEqual([key, expect.any(String), value]);
  });

  test('there are none for the same settings, however they are written', async () => {
    expect(await between(['environment=A=1,B=2', 'stopsignal=15'], ['environment=B="2",A=1'])).toEqual([]);
  });

  test('a key that was not set has its default, or else is empty', async () => {
    expect(await between([], ['stopwaitsecs=30', 'directory=/srv', 'liveness_check_script=tcp://[::1]:80'])).toEqual([
      ['stopwaitsecs', '10', '30'],
      ['directory', '', '/srv'],
      ['liveness_check_script', '', 'tcp://[::1]:80'],
    ]);
  });

  test('each variable is an entry, also an empty one that is gone', async () => {
    expect(await between(['environment=A=1,B=2,C=""'], ['environment=A=1,B=3,__proto__=4'])).toEqual([
      ['environment.B', '2', '3'],
      ['environment.C', '', ''],
      ['environment.__proto__', '', '4'],
    ]);
  });

  test('secrets are masked, and listed when they change', async () => {
    setVariables({ OUTER_TOKEN: 'hunter2' });
    const lines = (version) => [
      `environment=API_KEY=hunter2-${version},DB="pg://u:${version}@db/x"`,
      `command=run %(ENV_API_KEY)s --password ${version}`,
      `pre_stop_hook=drain %(ENV_OUTER_TOKEN)s ${version}`,
    ];
    expect(await between(lines('old'), lines('new'))).toEqual([
      ['command', 'run ******** --password ********', 'run ******** --password ********'],
      ['environment.API_KEY', '********', '********'],
      ['environment.DB', 'pg://u:********@db/x', 'pg://u:********@db/x'],
      ['pre_stop_hook', 'drain ******** old', 'drain ******** new'],
    ]);
  });

  test('one that is added or removed has just its command', async () => {
    const settings = await processWith('command=run --token=x', 'priority=1');
    expect(rows(processDifferences(undefined, settings))).toEqual([['command', '', 'run --token=********']]);
    expect(rows(processDifferences(settings, undefined))).toEqual([['command', 'run --token=********', '']]);
  });

  test('a user whose account has changed is listed', async () => {
    const settings = await processWith();
    const as = (uid) => ({ ...settings, user: { name: 'app', uid, gid: 5, home: '/srv' } });
    expect(rows(processDifferences(as(1), as(2)))).toEqual([['user', 'app (1:5, /srv)', 'app (2:5, /srv)']]);
  });
});

describe('of a group', () => {
  const group = async (text) => (await load(`${text}\ncommand=cat`)).groups[0];

  test.each([
    ['[program:a]', '[program:a]\npriority=1\nstartsecs=9', [['priority', '999', '1']]],
    [
      '[eventlistener:a]\nevents=TICK_5',
      '[eventlistener:a]\nevents=TICK_5,TICK_60\nbuffer_size=7',
      [
        ['events', 'TICK_5', 'TICK_5, TICK_60'],
        ['buffer_size', '', '7'],
      ],
    ],
    [
      '[program:a]',
      '[fcgi-program:a]\nsocket=unix:///tmp/a.sock\nsocket_mode=770',
      [
        ['section', 'program', 'fcgi-program'],
        ['socket', '', 'unix:///tmp/a.sock'],
        ['socket_mode', '', '0770'],
      ],
    ],
  ])('%j to %j', async (before, after, expected) => {
    expect(rows(groupDifferences(await group(before), await group(after)))).toEqual(expected);
  });
});

describe('that take a reload', () => {
  const FIXED = 'logfile=/tmp/log\npidfile=/tmp/pid\nstatedir=/tmp/state\n';
  const VALUES = {
    logfile: '/tmp/other',
    pidfile: '/tmp/other',
    loglevel: 'warn',
    umask: '077',
    identifier: 'other',
    childlogdir: '/',
    log_format: 'json',
  };
  const reloading = async (before, after) =>
    rows(reloadDifferences(await load(FIXED + before), await load(FIXED + after)));

  test.each(Object.keys(DAEMON_KEYS).filter((key) => !['environment', 'auto_socket'].includes(key)))(
    '%s in [supervisord]',
    async (key) => {
      const value = VALUES[key] ?? otherValue(key, DAEMON_KEYS[key]);
      const note = /^(nodaemon|minfds|minprocs|umask|directory)$/.test(key) ? expect.stringMatching('not enough') : '';
      expect(await reloading('', `${key}=${value}`)).toEqual([['supervisord', key, expect.any(String), value, note]]);
    },
  );

  test('but not the environment, which shows in each process', async () => {
    expect(await reloading('', 'environment=A=1')).toEqual([]);
  });

  test('a daemon that has become one user cannot become another', async () => {
    expect(await reloading('user=nobody', 'user=root')).toEqual([
      ['supervisord', 'user', 'nobody', 'root', expect.stringMatching('not enough')],
    ]);
  });

  test('servers and interfaces, without their passwords', async () => {
    const sections = (version) => `[inet_http_server]\nport=*:${version}\nusername=u\npassword=p${version}
[rpcinterface:x]\nsupervisor.rpcinterface_factory=a:b\netcd_password=p${version}\n`;
    expect(await reloading(sections(1), `${sections(2)}size=2\n[unix_http_server]\nfile=/tmp/s`)).toEqual([
      ['inet_http_server', 'port', '*:1', '*:2', ''],
      ['inet_http_server', 'password', '********', '********', ''],
      ['rpcinterface:x', 'etcd_password', '********', '********', ''],
      ['rpcinterface:x', 'size', '', '2', ''],
      ['unix_http_server', 'file', '', '/tmp/s', ''],
      ['unix_http_server', 'chmod', '', '0700', ''],
    ]);
  });
});
