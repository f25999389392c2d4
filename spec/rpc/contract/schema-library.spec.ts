// Only the OpenAPI document may load zod, which gives itself away by a global variable.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { asInstance, supvisors } from '../../support/cluster';
import { inetServer } from '../../support/console';
import { configure, freePort, program, ROOT, run, section } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { startWebDaemon } from '../../support/web';

const MARK = '__zod_globalConfig';

test('only files that are loaded on demand contain zod', () => {
  const bundles = globSync(['dist/*.js', 'dist/*/*.js'], { cwd: ROOT });
  expect(bundles).toEqual(expect.arrayContaining(['dist/index.js', 'dist/supervisorctl/main.js', 'dist/web/main.js']));
  const withZod = bundles.filter((file) => readFileSync(join(ROOT, file), 'latin1').includes(MARK));
  expect(withZod.sort()).toEqual(['dist/schemas.js', 'dist/supervisord/lazy.js']);
});

test('a daemon loads zod for the OpenAPI document, and not for a cluster or a call', async () => {
  const files = scratch();
  files.write('probe.js', `exports.make = () => ({ hasZod: () => '${MARK}' in globalThis });`);
  const probe = section('rpcinterface:probe', { 'supervisor.rpcinterface_factory': './probe.js:make' });
  const cluster = supvisors({ supvisors_list: '<solo>localhost:9001' });
  const daemon = asInstance(await startWebDaemon([program('web'), probe, cluster], { files }));
  await daemon.inState('OPERATION');
  expect((await daemon.getJson('/api/extended/getClusterOverview')).status).toBe(200);
  expect(await daemon.call('probe.hasZod')).toBe(false);
  expect((await daemon.getJson('/api/openapi.json')).status).toBe(200);
  expect(await daemon.call('probe.hasZod')).toBe(true);
});

test("the library loads zod for an embedded supervisor's OpenAPI document, and for nothing before", async () => {
  const script = `
    require(process.argv[1]).embed({ configFile: process.argv[2] }).then(async (supervisor) => {
      await supervisor.call('supervisor.getState');
      console.log('${MARK}' in globalThis);
      const { components } = await (await fetch(process.argv[3])).json();
      console.log('${MARK}' in globalThis, 'ProcessInfo' in components.schemas);
      await supervisor.stop();
    });`;
  const port = await freePort();
  const [config, url] = [configure(scratch(), [inetServer(port)]), `http://127.0.0.1:${port}/api/openapi.json`];
  const node = run(process.execPath, ['-e', script, join(ROOT, 'dist/index.js'), config, url]);
  expect(await node.finished).toMatchObject({ code: 0, stdout: 'false\ntrue true\n' });
});
