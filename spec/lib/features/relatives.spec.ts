// Files written for django-supervisor and JobMon, from start to shutdown.
import { chmodSync } from 'node:fs';
import { bin, run, testAsRoot } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';

async function start(flags, { more = [], wrapper = [], ...options } = {}) {
  const launch = (name, args) => {
    const [command, ...rest] = [...wrapper, bin(name), ...flags, ...args];
    return run(command, rest, options);
  };
  const daemon = launch('supervisord', more);
  const ctl = (...args) => launch('supervisorctl', args).finished;
  await until(async () => (await ctl('pid')).code === 0 || daemon.child.exitCode !== null, 'the daemon to answer');
  expect(daemon.stderr).toBe('');
  const states = async () => JSON.parse((await ctl('status', '--json')).stdout).map((p) => `${p.name} ${p.statename}`);
  const shutDown = async () => {
    await ctl('shutdown');
    expect(await daemon.exited).toBe(0);
  };
  return { ctl, states, shutDown };
}

const TEMPLATE = `
[program:__defaults__]
redirect_stderr=true
startsecs=0
[program:__overrides__]
stdout_logfile={{ PROJECT_DIR }}/%(program_name)s.log
[program:webserver]
{% if settings.DEBUG %}
command={{ NODE }} {{ PROJECT_DIR }}/manage.js runserver {{ environ.PORT }}
{% else %}
command={{ NODE }} {{ PROJECT_DIR }}/manage.js runfcgi
{% endif %}
[program:celeryd]
command={{ NODE }} {{ PROJECT_DIR }}/manage.js celeryd
[program:celerybeat]
exclude=true
[program:autoreload]
exclude=true
`;

test('a template needs nothing but programs, and supervisorctl finds its daemon', async () => {
  const files = scratch();
  files.write('project/supervisord.conf', TEMPLATE);
  files.write('project/manage.js', 'console.error(process.argv.slice(2).join(" ")); setTimeout(() => {}, 6e5);');
  files.write('settings.json', '{ "DEBUG": true }');
  const flags = ['--template', '--project-dir', 'project', '--settings', 'settings.json'];
  const env = { ...process.env, PORT: '8025' };
  const daemon = await start(flags, { more: ['--nolaunch', 'celeryd'], cwd: files.dir, env });
  expect(await daemon.states()).toEqual(['celeryd STOPPED', 'webserver RUNNING']);
  await until(() => files.read('project/webserver.log') === 'runserver 8025\n');
  expect((await daemon.ctl('start', 'celeryd')).stdout).toBe('celeryd: started\n');
  await daemon.shutDown();
});

testAsRoot('auto_socket serves a user who is not root, and root too', async () => {
  const files = scratch();
  chmodSync(files.dir, 0o777);
  const config = files.write(
    'a.conf',
    '[supervisord]\nnodaemon=true\nauto_socket=true\nuser=nobody\nchildlogdir=@DIR@',
  );
  const daemon = await start(['-c', config], { cwd: files.dir, uid: 65534, gid: 65534 });
  const asRoot = await run(bin('supervisorctl'), ['-c', config, 'pid']).finished;
  expect(asRoot).toEqual(await daemon.ctl('pid'));
  const asOther = await run(bin('supervisorctl'), ['-c', config, 'pid'], { uid: 65533, gid: 65533 }).finished;
  expect(asOther.code).not.toBe(0);
  await daemon.shutDown();
});

test('JobMon jobs have their files and environment, and a second quick death is throttled', async () => {
  const files = scratch();
  const supervisor = {
    'working-dir': '$BASE',
    'include-dirs': ['jobs/*.json'],
    'log-file': 'log',
    'log-level': 'INFO',
  };
  files.write('master.json', JSON.stringify({ supervisor }));
  files.write('in', 'text\n');
  const copy = { command: 'cat; echo $WORD', stdin: '$BASE/in', stdout: 'out', env: { WORD: '100%' } };
  const crash = { command: 'echo >> runs; exit 1', autostart: true, restart: true };
  files.write('jobs/a.json', JSON.stringify({ copy, crash }));
  const env = { ...process.env, BASE: files.dir };
  const daemon = await start(['-c', files.path('master.json')], { more: ['-n'], env });
  await until(() => /exited: crash[^]*exited: crash/.test(files.read('log')));
  expect((await daemon.ctl('stop', 'crash')).stdout).toBe('crash: stopped\n');
  expect(files.read('runs')).toBe('\n\n');
  await daemon.ctl('start', 'copy');
  await until(() => files.read('out') === 'text\n100%\n');
  await daemon.shutDown();
});
