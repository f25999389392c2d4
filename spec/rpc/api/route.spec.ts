import { once } from 'node:events';
import { request } from 'node:http';
import { program, ROOT, run, section } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { ACCOUNTS, ADMIN, GUEST, startWebDaemon } from '../../support/web';

const PLUGIN = `exports.make = () => ({
  echo: (...values) => values,
  bytes: { params: {}, changes: false, run: () => ({ data: Buffer.from('hi') }) },
});`;

function withPlugin(options) {
  const files = scratch();
  files.write('plugin.js', PLUGIN);
  const plugin = section('rpcinterface:my', { 'supervisor.rpcinterface_factory': './plugin.js:make' });
  return startWebDaemon([program('web'), plugin], { files, ...options });
}

test('calls take named parameters and give the bare result', async () => {
  const daemon = await startWebDaemon([program('web')]);
  expect(await daemon.post('supervisor/stopProcess', { name: 'web' })).toEqual({ status: 200, body: true });
  const { body } = await daemon.getJson('/api/supervisor/getProcessInfo?name=web');
  expect(body).toMatchObject({ name: 'web', statename: 'STOPPED' });
  expect((await daemon.getJson('/api/supervisor/readLog?length=4&offset=0')).body).toMatch(/^\d{4}$/);
  expect((await daemon.post('supervisor/getAPIVersion', '')).body).toBe('3.0');
});

test('a fault has its code, its message and a fitting status', async () => {
  const daemon = await startWebDaemon([program('web'), program('bad', 'false', { autostart: false, startsecs: 5 })]);
  const cases = [
    ['supervisor/startProcess', { name: 'x' }, 404, 10, 'BAD_NAME: x'],
    ['supervisor/startProcess', { name: 'web' }, 409, 60, 'ALREADY_STARTED: web'],
    ['supervisor/startProcess', { name: 'bad' }, 500, 50, 'SPAWN_ERROR: bad'],
    ['supervisor/signalProcess', { name: 'web', signal: 'x' }, 400, 11, 'BAD_SIGNAL: x'],
    ['supervisor/__proto__', {}, 404, 1, 'UNKNOWN_METHOD: supervisor.__proto__'],
    ['supervisor/stopProcess', {}, 400, 2, 'name is missing'],
    ['supervisor/stopProcess', { name: 'web', wait: 'false' }, 400, 2, 'wait must be true or false'],
    ['supervisor/stopProcess', '{"__proto__": 1}', 400, 2, 'no parameter __proto__; the method takes name, wait'],
    ['supervisor/stopProcess', ['web'], 400, 2, 'must be a JSON object'],
    ['supervisor/stopProcess', '{', 400, 2, 'not valid JSON'],
    ['supervisor/stopAllProcesses?wait=false', {}, 400, 2, 'in the body'],
  ];
  for (const [path, params, status, code, message] of cases) {
    expect(await daemon.post(path, params)).toEqual({
      status,
      body: { code, message: expect.stringContaining(message) },
    });
  }
  expect((await daemon.info('web')).statename).toBe('RUNNING');
});

test('a GET changes nothing, not even through a multicall', async () => {
  const daemon = await startWebDaemon([program('web')]);
  const refused = await daemon.get('/api/supervisor/stopProcess?name=web');
  expect([refused.status, refused.headers.get('allow')]).toEqual([405, 'POST']);
  const calls = JSON.stringify([{ methodName: 'supervisor.stopProcess', params: ['web'] }]);
  const { body } = await daemon.getJson(`/api/system/multicall?calls=${encodeURIComponent(calls)}`);
  expect(body).toMatchObject([{ faultCode: 30 }]);
  expect((await daemon.info('web')).statename).toBe('RUNNING');
});

test('every route needs the credentials, and read-only ones only look', async () => {
  const daemon = await startWebDaemon([program('web')], { inet: ACCOUNTS });
  for (const path of ['/api/openapi.json', '/api/supervisor/getState', '/metrics', '/healthz', '/ok.html']) {
    expect((await daemon.get(path)).status).toBe(401);
    expect((await daemon.get(path, { headers: GUEST })).status).toBe(200);
  }
  const stop = (headers) => daemon.post('supervisor/stopProcess', { name: 'web' }, headers);
  expect(await stop(GUEST)).toMatchObject({ status: 403, body: { code: 30 } });
  expect((await daemon.getJson('/api/extended/getSession', GUEST)).body.readonly).toBe(true);
  expect((await daemon.getJson('/api/extended/getSession', ADMIN)).body.readonly).toBe(false);
  expect((await stop(ADMIN)).status).toBe(200);
});

test("a plug-in's methods are there too, with or without declared parameters", async () => {
  const daemon = await withPlugin();
  expect((await daemon.post('my/echo', { params: [1, 'a'] })).body).toEqual([1, 'a']);
  expect((await daemon.post('my/echo')).body).toEqual([]);
  expect((await daemon.getJson('/api/my/bytes')).body).toEqual({ data: 'aGk=' });
});

test('the OpenAPI document is valid, and has every method', async () => {
  const daemon = await withPlugin({ inet: ACCOUNTS });
  const { body } = await daemon.getJson('/api/openapi.json', ADMIN);
  const validator = run(`${ROOT}/node_modules/.bin/validate-api`, [daemon.write('api.json', JSON.stringify(body))]);
  expect(await validator.finished).toMatchObject({ code: 0, stdout: expect.stringContaining('"valid": true') });
  const names = await daemon.call('system.listMethods');
  expect(Object.keys(body.paths)).toEqual(names.map((name) => `/${name.replace('.', '/')}`));
  expect(Object.keys(body.paths['/supervisor/stopProcess'])).toEqual(['post']);
  expect(body.paths['/supervisor/getProcessInfo'].get.parameters).toMatchObject([{ name: 'name', required: true }]);
  expect(body.security).toEqual([{ basic: [] }]);
});

test('the OpenAPI document describes results, and names the structs', async () => {
  const { body } = await (await withPlugin()).getJson('/api/openapi.json');
  const result = (path) => body.paths[path].post.responses[200].content['application/json'].schema;
  const arrayOf = (name) => ({ type: 'array', items: { $ref: `#/components/schemas/${name}` } });
  expect(result('/supervisor/getAllProcessInfo')).toEqual(arrayOf('ProcessInfo'));
  expect(result('/supervisor/startProcess').anyOf).toEqual([
    { type: 'boolean', enum: [true] },
    arrayOf('ProcessResult'),
  ]);
  expect(result('/my/echo')).toEqual({ type: 'string' });
  expect(body.components.schemas.UpgradeStatus).toEqual({
    type: 'object',
    properties: {
      count: { type: 'integer', description: expect.any(String) },
      failure: { type: 'string', description: expect.any(String) },
    },
    required: ['count', 'failure'],
  });
});

test('an offer to upgrade to h2c is passed over', async () => {
  const { port } = await startWebDaemon([program('web')]);
  const headers = { Connection: 'Upgrade, HTTP2-Settings', Upgrade: 'h2c', 'HTTP2-Settings': '' };
  const target = { host: '127.0.0.1', port, path: '/api/supervisor/getProcessInfo', method: 'POST', agent: false };
  const [response] = await once(request({ ...target, headers }).end('{"name": "web"}'), 'response');
  expect(JSON.parse((await response.toArray()).join(''))).toMatchObject({ name: 'web' });
});
