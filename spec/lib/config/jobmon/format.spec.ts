import { splitCommand } from '../../../../lib/config/shell-words';
import { loadFiles, refusal, setVariables } from '../support';

const json = (value) => JSON.stringify(value, null, 1);

test("has JobMon's defaults", async () => {
  const { daemon, processes, servers } = await loadFiles({ 'm.json': json({ jobs: { a: { command: 'true' } } }) });
  expect(daemon).toMatchObject({ logfile: '/dev/null', loglevel: 'warn' });
  expect(servers).toHaveLength(1);
  const none = { logfile: { kind: 'none' } };
  expect(processes).toMatchObject([
    { autostart: false, autorestart: 'never', stopsignal: 15, stdinFile: '/dev/null', stdout: none, stderr: none },
  ]);
});

test('reads a master and its job files', async () => {
  setVariables({ SPEC_NAME: 'x' });
  const command = `date +%Y ; echo '$HOME' "a" # b`;
  const env = { A: `"both" 'quotes', 100%` };
  const job = { command, env, stdout: '${SPEC_NAME}-$$-$SPEC_UNSET', signal: 'sigint', autostart: true, restart: true };
  const { daemon, processes, dir, warnings } = await loadFiles({
    'm.json': json({
      supervisor: { 'working-dir': 'w', 'include-dirs': ['jobs/*.json'], 'log-level': 'WARNING', 'control-port': 6666 },
    }),
    'w/jobs/1.json': json({ 'Job A': job }),
    'w/jobs/2.json': `\ufeff${json({ jobs: { b: { command: 'true', 'working-dir': '/', colour: 1 } } })}`,
  });
  expect(daemon).toMatchObject({ directory: `${dir}/w`, loglevel: 'warn' });
  expect(processes).toMatchObject([
    {
      ...{ name: 'Job_A', directory: `${dir}/w`, stopsignal: 2, autostart: true, autorestart: 'always' },
      stdout: { logfile: { path: `${dir}/w/x-$-$SPEC_UNSET` }, maxbytes: 0 },
      restartPause: { initial: 15, window: 5 },
    },
    { name: 'b', directory: '/' },
  ]);
  expect(splitCommand(processes[0].command)).toEqual(['/bin/sh', '-c', command]);
  expect(Object.fromEntries(processes[0].environment)).toEqual(env);
  expect(warnings).toEqual([expect.stringContaining('Job_A'), expect.stringContaining('"colour"')]);
});

test.each([
  ['{"jobs": {\n"a": {"command": "x",\n}}}', "not valid JSON: unexpected '}'", 3],
  ['{"jobs": {\n"a": {"restart": True}}}', "not valid JSON: unexpected 'T'", 2],
  ['{"jobs": {\n', 'not valid JSON: unexpected end', 2],
  ['[]', 'does not hold a JSON object', undefined],
  ['{"jobs": {\n"a": {}}}', '"jobs.a.command" is missing', 2],
  ['{"jobs": {"a": {"command": "x",\n"restart": "yes"}}}', '"jobs.a.restart" must be true or false', 2],
  ['{"jobs": {"a": {"command": "x",\n"signal": "SIGNONE"}}}', 'not a valid signal name', 2],
  ['{"jobs": {"a": {"command": "x"},\n"a": {"command": "y"}}}', 'name of another job', 2],
])('refuses %j', async (text, message, line) => {
  const [problem] = (await refusal(loadFiles({ 'm.json': text }))).problems;
  expect([problem.message, problem.line]).toEqual([expect.stringContaining(message), line]);
});
