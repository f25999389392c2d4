import { sampleConfig } from '../../../cli/echo_supervisord_conf/sample';
import { loadClientConfig } from '../../../lib/config/client-config';
import { SECTION_KINDS } from '../../../lib/config/keys/catalog';
import { loadFiles } from '../../lib/config/support';

test('the sample loads with no warning, and leads supervisorctl to its daemon', async () => {
  const { file, servers, warnings, rpcInterfaces } = await loadFiles({ 'main.conf': sampleConfig() });
  expect([warnings, rpcInterfaces.length]).toEqual([[], 1]);
  expect((await loadClientConfig({ file })).serverurl).toBe(`unix://${servers[0].address.path}`);
});

test("the sample's program loads with all its keys in use", async () => {
  const section = /^;\[program:example\]\n(.+\n)+/m.exec(sampleConfig())[0].replace(/^;(?! )/gm, '');
  const needed = '[program:database]\ncommand=true\n[program:migrate]\ncommand=true';
  const { processes, warnings } = await loadFiles({ 'main.conf': `[supervisord]\n${section}${needed}` });
  expect([processes.length, warnings]).toEqual([3, []]);
});

test('every key has a value to show', () => {
  const keys = SECTION_KINDS.flatMap((kind) => Object.entries(kind.keys));
  expect(keys.filter(([, key]) => (key.default ?? key.example) === undefined)).toEqual([]);
});
