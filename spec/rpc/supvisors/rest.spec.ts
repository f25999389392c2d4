import { asInstance, supvisors } from '../../support/cluster';
import { program } from '../../support/daemon';
import { ACCOUNTS, ADMIN, GUEST, startWebDaemon } from '../../support/web';

async function startRest() {
  const echo = program('echo', `sh -c 'echo "$@"; exec cat' sh`, {
    autostart: false,
    stdout_logfile: '@DIR@/echo.log',
  });
  const sections = [supvisors({ supvisors_list: '<solo>localhost' }), echo];
  const daemon = asInstance(await startWebDaemon(sections, { inet: ACCOUNTS }));
  await daemon.inState('OPERATION');
  const send = async (method, path, { headers, body } = {}) => {
    const response = await daemon.get(path, { method, body, headers: { ...ADMIN, ...headers } });
    return [response.status, await response.json().catch(() => undefined)];
  };
  return { daemon, send };
}

it('takes arguments from the path, the query, a form or JSON', async () => {
  const { daemon, send } = await startRest();
  expect(await send('GET', '/supvisors/api_version')).toEqual([200, '0.18']);
  expect((await send('GET', '/supvisors/instance_info/solo'))[1]).toMatchObject([{ nick_identifier: 'solo' }]);
  expect((await send('GET', '/system/methodSignature/supervisor.getPID'))[1]).toEqual(['int']);
  const json = { headers: { 'Content-Type': 'application/json' }, body: '{"extra_args":"three"}' };
  const ways = [['?extra_args=one&wait=True'], ['', { body: 'extra_args=two&wait=1' }], ['', json]];
  for (const [index, [query, init]] of ways.entries()) {
    expect(await send('POST', `/supvisors/start_process/CONFIG/echo${query}`, init)).toEqual([200, true]);
    await daemon.logged(['one', 'two', 'three'][index], 'echo.log');
    if (init !== json) expect(await send('POST', '/supvisors/stop_process/echo')).toEqual([200, true]);
  }
  await send('POST', '/supervisor/sendProcessStdin/echo/a%2Fb%20%C3%A9');
  await daemon.logged('a/b é', 'echo.log');
  expect(await send('GET', '/supervisor/readProcessStdoutLog/echo/-6/0')).toEqual([200, 'a/b é']);
});

it('answers a fault with 400, and names what is wrong with a request', async () => {
  const { send } = await startRest();
  const refused = (status, code, text) => [status, { code, message: expect.stringContaining(text) }];
  expect(await send('GET', '/supvisors/application_info/nope')).toEqual(refused(400, 10, 'BAD_NAME: nope'));
  expect(await send('GET', '/supvisors/application_info')).toEqual(refused(400, 2, 'application_name is missing'));
  expect(await send('GET', '/supvisors/conflicts/more')).toEqual(refused(400, 2, 'too many'));
  expect(await send('POST', '/supvisors/stop_process/echo?wait=maybe')).toEqual(refused(400, 2, 'wait'));
  expect(await send('GET', '/supvisors/__proto__')).toEqual(refused(404, 1, 'UNKNOWN_METHOD'));
});

it("gives the cluster's faults a fitting status in the JSON API", async () => {
  const { daemon } = await startRest();
  const call = (method, params) => daemon.post(`supvisors/${method}`, params, ADMIN);
  expect(await call('conciliate', { strategy: 'STOP' })).toMatchObject({ status: 409, body: { code: 101 } });
  expect(await call('stop_application', { application_name: 'echo' })).toMatchObject({
    status: 422,
    body: { code: 102 },
  });
});

it.each(['/supervisor/startAllProcesses', '/instances/solo/api/supervisor/startAllProcesses'])(
  'lets only the full user change anything through %s, and only by POST',
  async (path) => {
    const { daemon, send } = await startRest();
    const statuses = [
      await send('GET', path),
      await send('POST', path, { headers: GUEST }),
      await send('POST', path, { headers: { Authorization: '' } }),
      await send('POST', path, { headers: { Origin: 'https://shop.example' } }),
      await send('GET', '/supvisors/conflicts', { headers: GUEST }),
      await send('GET', `/system/multicall?calls=[{"methodName":"supervisor.startAllProcesses"}]`),
    ];
    expect(statuses.map(([status]) => status)).toEqual([405, 403, 401, 403, 200, 200]);
    expect((await daemon.info('echo')).statename).toBe('STOPPED');
    await send('POST', path);
    expect((await daemon.info('echo')).statename).toBe('RUNNING');
  },
);

it('has no such routes without the section', async () => {
  const daemon = await startWebDaemon([]);
  for (const path of ['/supervisor/getPID', '/instances/solo/api/supervisor/getPID']) {
    expect((await daemon.get(path)).status).toBe(404);
  }
});
