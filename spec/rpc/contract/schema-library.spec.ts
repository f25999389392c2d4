// Only the OpenAPI document may load zod, which gives itself away by a global variable.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { asInstance, supvisors } from '../../support/cluster';
import { configure, program, ROOT, run, section } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { startWebDaemon } from '../../support/web';

const MARK = '__zod_globalConfig';

test("of the executables and the dashboard, only the daemon's lazy chunks contain zod", () => {
  const bundles = globSync('dist/*/*.js', { cwd: ROOT });
  expect(bundles).toEqual(expect.arrayContaining(['dist/supervisorctl/main.js', 'dist/web/main.js']));
  const withZod = bundles.filter((file) => readFileSync(join(ROOT, file), 'latin1').includes(MARK));
  expect(withZod).toEqual(['dist/supervisord/lazy.js']);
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

test('the library does not load zod, even to embed a supervisor', async () => {
  const script = `
    require(process.argv[1]).embed({ configFile: process.argv[2] }).then(async (supervisor) => {
      await supervisor.call('supervisor.getState');
      await supervisor.stop();
      console.log('${MARK}' in globalThis);
    });`;
  const node = run(process.execPath, ['-e', script, join(ROOT, 'dist/index.js'), configure(scratch(), [])]);
  expect(await node.finished).toMatchObject({ code: 0, stdout: 'false\n' });
});
