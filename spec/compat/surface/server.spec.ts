import { join } from 'node:path';
import { releaseRoot, RELEASES } from '../../../scripts/compat/releases';
import { asInstance, group, rulesXml, supvisors } from '../../support/cluster';
import { freePort, program, section } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';
import { startWebDaemon } from '../../support/web';
import { expectNothingGone, membersOf, releasedTable } from './facts';

/** In order, the calls of methods that give a struct or an array, and that take arguments or change something. */
const CALLS = [
  ['supervisor.getProcessInfo', 'app:web'],
  ['supervisor.tailProcessLog', 'app:web', 0, 100],
  ['supervisor.tailProcessStdoutLog', 'app:web', 0, 100],
  ['supervisor.tailProcessStderrLog', 'app:web', 0, 100],
  ['system.methodSignature', 'supervisor.getPID'],
  ['system.multicall', [{ methodName: 'supervisor.getProcessInfo', params: ['none'] }]],
  ['extended.tailLog', 'app:web', 'stdout', 0, 100],
  ['extended.getProcessSettings', 'app:web'],
  ['extended.getProcessStats', 'app:web', 1],
  ['extended.getHostStats', 1],
  ['extended.waitForState', 'app:idle', 'RUNNING', 0],
  ['supvisors.get_instance_info', '*'],
  ['supvisors.get_application_info', 'app'],
  ['supvisors.get_application_rules', 'app'],
  ['supvisors.get_process_info', 'app:web'],
  ['supvisors.get_process_rules', 'app:web'],
  ['supvisors.get_local_process_info', 'app:web'],
  ['supvisors.get_all_inner_process_info', 'self'],
  ['supvisors.get_inner_process_info', 'self', 'app:web'],
  ['supvisors.test_start_process', 'CONFIG', 'app:idle'],
  ['supvisors.test_start_application', 'CONFIG', 'spare'],
  ['supvisors.all_start', 'app:idle'],
  ['supervisor.reloadConfig'],
  ['supervisor.clearAllProcessLogs'],
  ['supervisor.signalProcessGroup', 'app', 'CONT'],
  ['supervisor.signalAllProcesses', 'CONT'],
  ['extended.scale', 'pool', 2],
  ['extended.disable', 'pool'],
  ['extended.enable', 'pool'],
  ['supervisor.stopProcessGroup', 'app'],
  ['supervisor.startProcessGroup', 'app'],
  ['supervisor.stopAllProcesses'],
  ['supervisor.startAllProcesses'],
];

const PATHS = [
  ...['/RPC2', '/logtail/app:web', '/logtail/app:web/stderr', '/mainlogtail', '/events', '/metrics'],
  ...['/api', '/api/openapi.json', '/api/supervisor/getState', '/ok.html', '/healthz'],
  ...['/', '/index.html', '/index.html?action=refresh', '/tail.html?processname=app:web', '/assets/index.html'],
  ...['/logfile?name=app:web&channel=stdout', '/instances/self/api/supervisor/getState'],
  ...['/supvisors/supvisors_state', '/supervisor/getProcessInfo/app:web', '/system/listMethods'],
];

/** A cluster of one, with a process that runs, one that has ended, one that never ran, and a listener. */
async function start(root) {
  const started = { start_sequence: 1 };
  const rules = rulesXml({ app: { ...started, programs: { web: started } }, spare: { programs: { one: started } } });
  const port = await freePort();
  const sections = [
    supvisors({ supvisors_list: `<self>127.0.0.1:${port}`, rules_files: scratch().write('rules.xml', rules) }),
    group('app', { web: `sh -c 'echo hello; exec sleep 600'`, idle: 'sleep 600' }),
    group('spare', { one: 'sleep 600' }),
    program('pool', 'sleep 600', { process_name: 'pool_%(process_num)d' }),
    program('done', 'true', { autorestart: false }),
    section('eventlistener:ear', { command: 'sleep 600', events: 'TICK_60', startsecs: 0 }),
  ];
  const daemon = asInstance(await startWebDaemon(sections, { port, executable: join(root, 'bin/supervisord') }));
  await daemon.inState('OPERATION');
  await Promise.all([daemon.sees('app:web', 'RUNNING'), daemon.sees('done', 'EXITED')]);
  return daemon;
}

/** The operations of the JSON API by method, each with its verb and the names of its parameters. */
async function operations(daemon) {
  const { paths } = (await daemon.getJson('/api/openapi.json')).body;
  return Object.entries(paths).flatMap(([path, verbs]) =>
    Object.entries(verbs).map(([verb, { parameters, requestBody }]) => {
      const body = requestBody?.content['application/json'].schema;
      const params =
        parameters ??
        Object.keys(body?.properties ?? {}).map((name) => ({ name, required: body.required?.includes(name) }));
      return { method: path.split('/').slice(-2).join('.'), verb, params };
    }),
  );
}

async function methods(root) {
  const daemon = await start(root);
  const facts = [];
  for (const name of await daemon.call('system.listMethods')) {
    const [result, ...params] = await daemon.call('system.methodSignature', name);
    facts.push(`${name} gives ${result}`, ...params.map((type, index) => `${name} takes ${type} at ${index}`));
  }
  for (const { method, verb, params } of await operations(daemon)) {
    const required = params.filter((param) => param.required).map(({ name }) => name);
    facts.push(`${verb} ${method} needs (${required})`, ...params.map(({ name }) => `${verb} ${method} takes ${name}`));
  }
  return facts;
}

async function results(root) {
  const daemon = await start(root);
  await until(async () => (await daemon.call('extended.getProcessStats', '', 9)).times.length > 1, 'process samples');
  await until(async () => (await daemon.call('extended.getHostStats', 9)).times.length > 1, 'host samples');
  const plain = (await operations(daemon))
    .filter(({ verb, params }) => verb === 'get' && !params.some(({ required }) => required))
    .map(({ method }) => [method]);
  const facts = [];
  for (const [method, ...params] of [...plain, ...CALLS]) {
    facts.push(...(await daemon.call(method, ...params).then((result) => membersOf(method, result))));
  }
  return facts;
}

async function routes(root) {
  const daemon = await start(root);
  const facts = [];
  for (const path of PATHS) {
    const { status, headers, body } = await daemon.get(path);
    await body?.cancel();
    facts.push(`${path} ${status} ${headers.get('content-type')?.split(';')[0] ?? ''}`.trim());
  }
  const stream = await daemon.subscribe();
  await daemon.call('stopProcess', 'app:web');
  return [...facts, ...membersOf('event', await stream.hears('PROCESS_STATE_STOPPED'))];
}

async function metrics(root) {
  const text = await (await (await start(root)).get('/metrics')).text();
  const labels = [...text.matchAll(/^(\w+)\{(.*)\}/gm)].flatMap(([, name, all]) =>
    all.match(/\w+(?==")/g).map((label) => `${name} by ${label}`),
  );
  return [...text.match(/(?<=^# TYPE ).*/gm), ...labels];
}

describe.each(RELEASES)('of %s', (release) => {
  it('no method or parameter is gone', () =>
    expectNothingGone(release, methods, [
      'supervisor.startProcess takes boolean at 1',
      'supvisors.get_conflicts gives array',
      'post extended.scale needs (program,numprocs)',
    ]));

  it('no member of a result is gone', async () => {
    // Also fails if CALLS lacks a method of the release.
    const structured = (await methods(releaseRoot(release))).filter((fact) => / gives (array|struct)$/.test(fact));
    const samples = structured.map((fact) => fact.replace(' gives', ':'));
    await expectNothingGone(release, results, [...samples, 'supervisor.getAllProcessInfo[].pid: number']);
  });

  it('no route is gone', async () => {
    const table = await releasedTable(release, 'rpc', 'ROUTES');
    expect(table.filter(([pattern]) => !PATHS.some((path) => pattern.test(path.split('?')[0])))).toEqual([]);
    await expectNothingGone(release, routes, ['/metrics 200 text/plain', 'event.processname: string']);
  });

  it('no metric or label is gone', () =>
    expectNothingGone(release, metrics, [
      'supervisord_listener_queued_events gauge',
      'supervisord_process_log_bytes_total by channel',
    ]));
});
