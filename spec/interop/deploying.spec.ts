// The recipes of docs/deploying.md, with real servers under load.
import { join } from 'node:path';
import { node } from '../lib/features/support';
import { childrenOf, configure, freePort, program, ROOT, run, startDaemon } from '../support/daemon';
import { scratch } from '../support/scratch';
import { until } from '../support/until';
import { steadyLoad } from './load';

const SERVER = node(join(ROOT, 'conf/examples/socket-server.mjs'));
const WORKERS = 2;

const APPLICATION = `
import os

VERSION = os.environ['VERSION']
if VERSION == 'broken':
    raise SystemExit('this version cannot start')

def application(environ, start_response):
    body = f'{VERSION} {os.getpid()}'.encode()
    start_response('200 OK', [('Content-Length', str(len(body)))])
    return [body]
`;

const gunicorn = (port, version) =>
  program('py', `gunicorn --preload --workers ${WORKERS} app`, {
    directory: '@DIR@',
    environment: `VERSION=${version}`,
    listen: `tcp://127.0.0.1:${port}`,
    ready_check: 'notify',
    stopwaitsecs: 60,
  });

const nodePool = (keys, version) =>
  program('js', version === 'broken' ? `sh -c 'echo this version cannot start; exit 1'` : SERVER, {
    numprocs: 2,
    process_name: 'js%(process_num)d',
    environment: `VERSION=${version}`,
    ready_check: 'log:^listening',
    stopwaitsecs: 60,
    ...keys,
  });

const pidOf = async (d, name) => (await d.reaches(name, 'RUNNING')).pid;
const poolPids = async (d) => [await pidOf(d, 'js:js0'), await pidOf(d, 'js:js1')];
const allAnswer = (load, version, pids) => pids.every((pid) => load.answers.has(`${version} ${pid}`));

async function succeeds(d, ...args) {
  expect(await d.ctl(...args)).toMatchObject({ code: 0 });
}

it('fails no request to gunicorn or Node through apply, a failed apply, restart, upgrade, update and reload', async () => {
  const files = scratch();
  files.write('app.py', APPLICATION);
  const [pyPort, jsPort] = [await freePort(), await freePort()];
  const sections = (py, js = py) => [gunicorn(pyPort, py), nodePool({ listen: `tcp://127.0.0.1:${jsPort}` }, js)];
  const d = await startDaemon(sections('v1'), { files });
  const [pyLoad, jsLoad] = [steadyLoad(pyPort), steadyLoad(jsPort)];

  /** Resolves to the pids, once each has answered as that version. A gunicorn worker that is still booting misses signals. */
  const serving = (version) =>
    until(async () => {
      const [workers, pool] = [childrenOf(await pidOf(d, 'py')), await poolPids(d)];
      const isUp =
        workers.length === WORKERS && allAnswer(pyLoad, version, workers) && allAnswer(jsLoad, version, pool);
      return isUp && [...workers, ...pool];
    }, `every process to serve ${version}`);
  let pids = await serving('v1');
  async function replacesAll(version, ...args) {
    const before = pids;
    await succeeds(d, ...args);
    pids = await until(async () => {
      const now = await serving(version);
      return now.every((pid) => !before.includes(pid)) && now;
    }, `${args[0]} to replace every process`);
    expect([args[0], pyLoad.failures, jsLoad.failures]).toEqual([args[0], [], []]);
  }

  configure(files, sections('v2'));
  await replacesAll('v2', 'apply');

  for (const broken of [sections('broken', 'v2'), sections('v2', 'broken')]) {
    configure(files, broken);
    const { code, stdout, stderr } = await d.ctl('apply');
    expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(/rolled back[^]*this version cannot start/)]);
    pids = await serving('v2');
  }

  configure(files, sections('v2'));
  await replacesAll('v2', 'restart', 'all');
  await succeeds(d, 'upgrade');
  expect(await serving('v2')).toEqual(pids);
  await replacesAll('v2', 'restart', '--rolling', 'all');
  configure(files, sections('v3'));
  await replacesAll('v3', 'update');
  configure(files, sections('v4'));
  await replacesAll('v4', 'reload');
  expect([await pyLoad.end(), await jsLoad.end()]).toEqual([[], []]);
});

it('fails no request through nginx to a pool that binds its own ports, with max_fails=0', async () => {
  const files = scratch();
  const [port, first] = [await freePort(), await freePort()];
  const pool = (version) => [
    nodePool({ numprocs_start: first, environment: `VERSION=${version},PORT=%(process_num)d` }, version),
  ];
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path @DIR@/${kind};`,
  );
  const config = files.write(
    'nginx.conf',
    `pid @DIR@/nginx.pid;
    events {}
    http {
      ${temporary.join('\n')}
      access_log off;
      upstream web {
        server 127.0.0.1:${first} max_fails=0;
        server 127.0.0.1:${first + 1} max_fails=0;
      }
      server { listen 127.0.0.1:${port}; location / { proxy_pass http://web; } }
    }`,
  );
  const d = await startDaemon(pool('v1'), { files });
  const pids = async () => [await pidOf(d, `js:js${first}`), await pidOf(d, `js:js${first + 1}`)];
  await pids();
  run('/usr/sbin/nginx', ['-e', files.path('nginx.log'), '-c', config, '-g', 'daemon off;']);
  await until(async () => (await fetch(`http://127.0.0.1:${port}`)).ok);
  const load = steadyLoad(port);
  const serving = (version) => until(async () => allAnswer(load, version, await pids()), `both to serve ${version}`);

  await serving('v1');
  await succeeds(d, 'restart', '--rolling', '--delay', '1', 'js:*');
  await serving('v1');
  configure(files, pool('v2'));
  await succeeds(d, 'apply', '--delay', '1');
  await serving('v2');
  expect(await load.end()).toEqual([]);
});
